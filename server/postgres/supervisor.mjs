// Runs Postgres for as long as this process's standard input stays open. The pipe closes however Gatebook ends,
// `kill -9` included, so Postgres is never left behind. If Postgres dies after it has been up a while, it is started again.
import { spawn } from "node:child_process";

const SETTLED_AFTER_MS = 2000;
const RESTART_DELAY_MS = 250;
const MAX_FAILED_RESTARTS = 20;

/** @type {{ command: string, args: string[], options: { cwd: string, uid?: number, gid?: number } }} */
const { command, args, options } = JSON.parse(process.argv[2] ?? "");

/** @type {import("node:child_process").ChildProcess | undefined} */
let postgres;
let isStopping = false;
let restartsLeft = 0;

function run() {
  const startedAt = Date.now();
  postgres = spawn(command, args, { ...options, stdio: ["ignore", "inherit", "inherit"] });
  postgres.once("exit", (code) => {
    postgres = undefined;
    if (Date.now() - startedAt > SETTLED_AFTER_MS) restartsLeft = MAX_FAILED_RESTARTS;
    if (isStopping || restartsLeft === 0) process.exit(code ?? 1);
    restartsLeft -= 1;
    setTimeout(run, RESTART_DELAY_MS);
  });
}

function stop() {
  isStopping = true;
  // SIGINT is Postgres's fast shutdown: it ends the sessions and writes a checkpoint.
  if (postgres) postgres.kill("SIGINT");
  else process.exit(0);
}

process.stdin.once("close", stop).resume();
process.once("SIGTERM", stop);
run();
