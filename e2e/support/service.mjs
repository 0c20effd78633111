// A service manager for tests: `service.mjs PID_FILE restart|stop [PROGRAM ARGS…]`. As systemctl does, a restart stops the old
// process and returns before the new one is up. It ends only the process that it has started.
import { spawn } from "node:child_process";
import { existsSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const [pidFile, action, program, ...args] = process.argv.slice(2);

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // A process that nobody has reaped has ended too.
    return !existsSync(`/proc/${pid}/stat`) || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

const old = existsSync(pidFile) && Number(readFileSync(pidFile, "utf8"));
if (old && isRunning(old)) process.kill(old, "SIGKILL");
while (old && isRunning(old)) await sleep(20);
rmSync(pidFile, { force: true });
if (action === "restart") {
  const log = openSync(`${pidFile}.log`, "a");
  const child = spawn(program, args, { detached: true, stdio: ["ignore", log, log] });
  writeFileSync(pidFile, String(child.pid));
  child.unref();
}
