// Brings a clone to a runnable state. It runs before anything is installed, so it may import only Node itself.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const ROOT = path.resolve(path.dirname(fileURLToPath(import.meta.url)), "..");

const NOT_BUILT_FROM = /\.test\.ts$|[\\/](?:testing|generated)[\\/]/;
const QUIET = { NEXT_TELEMETRY_DISABLED: "1", CHECKPOINT_DISABLE: "1", PRISMA_HIDE_UPDATE_MESSAGE: "1" };
const SHARED_SOURCES = ["package.json", "package-lock.json", "tsconfig.json", "prisma/schema.prisma", "lib"];

/**
 * Runs a program from the project's root, and ends this process if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {{ isQuiet?: boolean, env?: Record<string, string> }} [options] A quiet program's output shows only on failure.
 */
export function run(command, args, { isQuiet = false, env = {} } = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd: ROOT,
    env: { ...process.env, ...QUIET, ...env },
    stdio: isQuiet ? "pipe" : "inherit",
    shell: command === "npm" && process.platform === "win32",
    encoding: "utf8",
  });
  if (status === 0) return;
  console.error([stdout, stderr, error?.message].filter(Boolean).join("\n"));
  process.exit(status ?? 1);
}

/**
 * @param {string} script A path below node_modules.
 * @param {string[]} args
 * @param {Parameters<typeof run>[2]} [options]
 */
export function runTool(script, args, options) {
  run(process.execPath, [path.join(ROOT, "node_modules", script), ...args], options);
}

/** @param {string[]} sources Files and folders. */
function fingerprint(sources) {
  const hash = createHash("sha256");
  for (const source of sources) {
    const top = path.join(ROOT, source);
    for (const name of statSync(top).isDirectory()
      ? readdirSync(top, { recursive: true, encoding: "utf8" }).sort()
      : [""]) {
      const file = path.join(top, name);
      if (!NOT_BUILT_FROM.test(path.join(source, name)) && statSync(file).isFile())
        hash.update(name).update(readFileSync(file));
    }
  }
  return hash.digest("hex");
}

/** @typedef {{ label: string, sources: string[], output: string, make: () => void | Promise<void> }} Step */

/** @type {Step} */
const dependencies = {
  label: "Installing dependencies",
  sources: ["package-lock.json"],
  output: "node_modules",
  // Under `npm pack --dry-run`, this npm would inherit the flag and install nothing.
  make: () => run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-dry-run"], { isQuiet: true }),
};

/** @type {Step} */
const databaseClient = {
  label: "Generating the database client",
  sources: ["package-lock.json", "prisma/schema.prisma"],
  output: "lib/server/platform/db/generated",
  make: () => runTool("prisma/build/index.js", ["generate"], { isQuiet: true }),
};

/**
 * Packages are loaded from node_modules, but next-auth and what it needs go into the build. Nothing else fixes their
 * versions: some clash with Gatebook's own, and a global install leaves out the peers of a bundled dependency.
 * @type {import("esbuild").Plugin}
 */
const onlyNextAuthInside = {
  name: "only-next-auth-inside",
  setup: (build) =>
    build.onResolve({ filter: /^@?\w/ }, ({ path: name, importer, kind }) => {
      const isInside = /[\\/]node_modules[\\/]/.test(path.sep + path.relative(ROOT, importer))
        ? !/^(?:next|react)(?:\/|$)/.test(name)
        : /^next-auth(?:\/|$)/.test(name);
      return isInside || kind === "entry-point" ? undefined : { external: true };
    }),
};

/** @type {Step} */
const command = {
  label: "Building the command",
  sources: [...SHARED_SOURCES, "cli", "server", "app", "scripts/build-agent.mjs"],
  output: "dist",
  async make() {
    const { build } = await import("esbuild");
    rmSync(path.join(ROOT, "dist"), { recursive: true, force: true });
    const bundle = { bundle: true, splitting: true, sourcemap: true, absWorkingDir: ROOT, outdir: "dist" };
    await build({
      ...bundle,
      entryPoints: { gatebook: "cli/main.ts", worker: "server/worker.ts" },
      platform: "node",
      format: "esm",
      plugins: [onlyNextAuthInside],
      // next-auth is CommonJS, and asks for Node's own modules with this.
      banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
    });
    const { buildAgent } = await import("./build-agent.mjs");
    writeFileSync(path.join(ROOT, "dist", "agent.mjs"), await buildAgent(ROOT));
  },
};

/** @type {Step} */
const site = {
  label: "Building the console, which takes about a minute",
  sources: [
    ...SHARED_SOURCES,
    "app",
    "components",
    "instrumentation-client.ts",
    "next.config.mjs",
    "postcss.config.mjs",
  ],
  output: ".next",
  make: () => runTool("next/dist/bin/next", ["build"], { isQuiet: true, env: { NODE_ENV: "production" } }),
};

const STEPS = {
  tools: [dependencies, databaseClient],
  command: [dependencies, databaseClient, command],
  site: [dependencies, databaseClient, command, site],
  siteAfterInstall: [databaseClient, command, site],
};

/** @param {Step} step */
const stampOf = (step) => path.join(ROOT, step.output, ".built-from");

/** @param {Step} step */
const isFresh = (step) =>
  existsSync(stampOf(step)) && readFileSync(stampOf(step), "utf8") === fingerprint(step.sources);

/** Two starts in one clone take turns to build. A lock whose holder has died is taken over. */
async function lockBuild() {
  const lock = path.join(ROOT, ".build-lock");
  for (;;) {
    try {
      writeFileSync(lock, String(process.pid), { flag: "wx" });
      return () => rmSync(lock, { force: true });
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
    }
    await sleep(250);
    try {
      process.kill(Number(readFileSync(lock, "utf8")) || NaN, 0);
    } catch {
      rmSync(lock, { force: true });
    }
  }
}

/**
 * Makes whatever is missing or older than its sources.
 * @param {keyof typeof STEPS} goal
 */
export async function prepare(goal) {
  if (STEPS[goal].every(isFresh)) return;
  const unlock = await lockBuild();
  process.once("exit", unlock);
  for (const step of STEPS[goal]) {
    if (isFresh(step)) continue;
    console.error(`${step.label}…`);
    const stamp = fingerprint(step.sources);
    rmSync(stampOf(step), { force: true });
    await step.make();
    mkdirSync(path.dirname(stampOf(step)), { recursive: true });
    writeFileSync(stampOf(step), stamp);
  }
  process.off("exit", unlock);
  unlock();
}
