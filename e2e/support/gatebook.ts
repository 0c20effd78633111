import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const OWN_SETTINGS =
  /^(?:GATEBOOK_(?!ROUTER$)|OIDC_|KUBECONFIG$|KUBERNETES_SERVICE_|DATABASE_URL$|PORT$|HOST$|npm_lifecycle_event$|(?:FORCE|NO)_COLOR$|(?:HTTPS?|NO)_PROXY$)/i;

export const scratchFolder = () => mkdtempSync(path.join(os.tmpdir(), "gatebook-e2e-"));

/** The settings of whoever runs the tests must not lead them to a real instance. */
function environment(settings) {
  const inherited = Object.entries(process.env).filter(([name]) => !OWN_SETTINGS.test(name));
  return { ...Object.fromEntries(inherited), PORT: "0", ...settings };
}

/** The run has built the command already, so most tests skip the launcher's check of the sources. */
export const COMMAND = path.resolve("dist/gatebook.js");

/** Starts a command. `output` grows as it runs, and `ended` resolves to all of it with the exit code. */
export function launch(args, settings, program = [process.execPath, COMMAND]) {
  const child = spawn(program[0], [...program.slice(1), ...args], { env: environment(settings) });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (output[name] += chunk));
  return { child, output, ended: once(child, "close").then(([code]) => ({ code, ...output })) };
}

/** Runs a command to its end. */
export function gatebook(args, settings, input = "") {
  const { child, ended } = launch(args, settings);
  child.stdin.on("error", () => undefined).end(input);
  return ended;
}

/** Starts the product in a process group of its own, as a terminal would, and waits until it says that it is running. */
export async function startGatebook(logFile, settings, command = [process.execPath, COMMAND, "start"]) {
  const log = openSync(logFile, "w");
  const [program, ...args] = command;
  const child = spawn(program, args, { env: environment(settings), stdio: ["ignore", log, log], detached: true });
  closeSync(log);
  const exited = once(child, "exit");
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  const output = () => readFileSync(logFile, "utf8");
  while (!output().includes("Gatebook is running")) {
    if (!isRunning()) throw new Error(`Gatebook did not start:\n${output()}`);
    await sleep(50);
  }
  return {
    url: /running at (\S+)/.exec(output())[1],
    pid: child.pid,
    output,
    exited,
    async stop(signal = "SIGINT") {
      if (isRunning()) process.kill(-child.pid, signal);
      return (await exited)[0];
    },
  };
}
