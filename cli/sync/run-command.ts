import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";

const TIMEOUT_MS = 120_000;

/** The end of a sentence about a command that did not succeed. */
export function describeExit(exitCode: number | null): string {
  return exitCode === null ? "was killed or ran out of time" : `failed with exit code ${exitCode}`;
}

/**
 * Runs the check or the reload command, and returns its exit code, or null if it was killed. A gateway that rejects a config tends to
 * quote it, so the output goes to a private file. The command gets the file and the version as variables, and no token.
 */
export async function runCommand(
  command: string,
  { file, version, logFile }: { file: string; version: number; logFile: string },
): Promise<number | null> {
  const { GATEBOOK_TOKEN: _token, ...inherited } = process.env;
  const env = { ...inherited, GATEBOOK_FILE: file, GATEBOOK_VERSION: String(version) };
  const log = openSync(logFile, "w", 0o600);
  const isGroup = process.platform !== "win32";
  const child = spawn(command, { shell: true, env, stdio: ["ignore", log, log], detached: isGroup });
  closeSync(log);
  const timer = setTimeout(
    () => (isGroup && child.pid ? process.kill(-child.pid, "SIGKILL") : child.kill()),
    TIMEOUT_MS,
  );
  try {
    return ((await once(child, "exit")) as [number | null])[0];
  } finally {
    clearTimeout(timer);
  }
}
