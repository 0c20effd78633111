// Runs programs as a user's shell would, away from this clone and from any real instance.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const START_LIMIT_MS = 120_000;
const STOP_LIMIT_MS = 30_000;
const NOT_INHERITED =
  /^(?:GATEBOOK_|OIDC_|GIT_(?:DIR|INDEX_FILE|WORK_TREE)$|DATABASE_URL$|HOST$|NODE_PATH$|npm_(?:lifecycle_|package_|config_local_prefix$))/;

/** @param {Record<string, string>} settings */
function environment(settings) {
  const env = { ...process.env };
  for (const name of Object.keys(env)) if (NOT_INHERITED.test(name)) delete env[name];
  // `npm run` puts this clone's tools on the path, where they could stand in for ones that an install lacks.
  const folders = (env.PATH ?? "").split(path.delimiter).filter((folder) => !folder.includes("node_modules"));
  return { ...env, PATH: folders.join(path.delimiter), ...settings };
}

/**
 * Returns what the program printed, or throws with it.
 * @param {string} cwd
 * @param {string} program
 * @param {string[]} args
 * @param {Record<string, string>} [settings]
 */
export function runIn(cwd, program, args, settings = {}) {
  const env = environment(settings);
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, env, encoding: "utf8" });
  if (status === 0) return stdout;
  throw new Error([`Failed: ${program} ${args.join(" ")}`, stdout, stderr, error?.message].filter(Boolean).join("\n"));
}

/**
 * Runs `gatebook start` while `use` works with it, and requires a clean exit on SIGTERM.
 * @param {string} cwd
 * @param {string} command
 * @param {Record<string, string>} settings
 * @param {(url: string) => Promise<void>} use
 * @returns {Promise<number>} The seconds that it took to start.
 */
export async function whileServing(cwd, command, settings, use) {
  const startedAt = performance.now();
  const child = spawn(command, ["start"], { cwd, env: environment({ ...settings, PORT: "0" }) });
  await once(child, "spawn");
  const exited = once(child, "exit");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));

  async function address() {
    while (child.exitCode === null && child.signalCode === null && performance.now() - startedAt < START_LIMIT_MS) {
      const url = /running at (\S+)\n/.exec(output)?.[1];
      if (url) return url;
      await sleep(20);
    }
    throw new Error("Gatebook did not start.");
  }

  let seconds;
  try {
    const url = await address();
    seconds = (performance.now() - startedAt) / 1000;
    await use(url);
  } catch (error) {
    console.error(`The server printed:\n${output}`);
    throw error;
  } finally {
    child.kill("SIGTERM");
    const limit = setTimeout(() => child.kill("SIGKILL"), STOP_LIMIT_MS);
    await exited;
    clearTimeout(limit);
  }
  if (child.exitCode !== 0) throw new Error(`Gatebook did not stop cleanly:\n${output}`);
  return seconds;
}
