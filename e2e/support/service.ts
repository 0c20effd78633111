import { execFileSync } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import path from "node:path";

const MANAGER = path.resolve("e2e/support/service.mjs");

/** Below the range that the system hands out, so that nothing else takes it while its program restarts. */
export async function freePort() {
  for (;;) {
    const port = 20_000 + Math.floor(Math.random() * 10_000);
    const server = net.createServer().listen(port, "127.0.0.1");
    if (await once(server, "listening").catch(() => false)) return once(server.close(), "close").then(() => port);
  }
}

/** A program under the tests' service manager. `restart` is the shell command for `--exec`. */
export function service(pidFile, command) {
  const manage = (action) => [MANAGER, pidFile, action, ...command];
  return {
    restart: [process.execPath, ...manage("restart")].map((word) => `'${word}'`).join(" "),
    start: (env) => execFileSync(process.execPath, manage("restart"), { env: { ...process.env, ...env } }),
    stop: () => execFileSync(process.execPath, manage("stop")),
  };
}
