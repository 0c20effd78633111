// Installs the working tree in the two ways of docs/reference/installing.md, outside the clone, and does the main job with each.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "../prepare.mjs";
import { checkContents, snapshot } from "./contents.mjs";
import { doMainJob, passed } from "./main-job.mjs";
import { runIn } from "./programs.mjs";
import { checkVersions } from "./versions.mjs";

/** @typedef {{ command: string, packageFolder: string, builtBelow: string }} Install */

/**
 * A repository of its own includes what is not committed yet, and can be deleted before the install is used.
 * @param {string} source
 */
function copyWorkingTree(source) {
  const names = runIn(ROOT, "git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]).split("\0");
  for (const name of names)
    if (name && !name.endsWith(".tgz") && existsSync(path.join(ROOT, name)))
      cpSync(path.join(ROOT, name), path.join(source, name));
  const author = ["-c", "user.name=Install check", "-c", "user.email=check@example.com"];
  runIn(source, "git", ["init"]);
  runIn(source, "git", ["add", "--all"]);
  runIn(source, "git", [...author, "commit", "--no-verify", "--no-gpg-sign", "--message", "Copy the working tree"]);
}

/** @type {Record<string, (source: string, target: string) => Install>} */
const WAYS = {
  tarball(source, target) {
    runIn(source, "npm", ["pack", "--ignore-scripts=false"]);
    const tarball = path.join(source, String(readdirSync(source).find((name) => name.endsWith(".tgz"))));
    passed(`npm pack makes a tarball of ${(statSync(tarball).size / 1e6).toFixed(1)} MB`);
    runIn(target, "npm", ["install", "--global", "--ignore-scripts", "--prefix", target, tarball]);
    return {
      command: path.join(target, "bin", "gatebook"),
      packageFolder: path.join(target, "lib", "node_modules", "gatebook"),
      builtBelow: source,
    };
  },
  git(source, target) {
    runIn(target, "npm", ["init", "--yes"]);
    runIn(target, "npm", ["install", "--ignore-scripts=false", `git+${pathToFileURL(source).href}`]);
    return {
      command: path.join(target, "node_modules", ".bin", "gatebook"),
      packageFolder: path.join(target, "node_modules", "gatebook"),
      builtBelow: path.join("_cacache", "tmp"),
    };
  },
};

/**
 * @param {(typeof WAYS)[string]} install
 * @param {string} scratch
 */
async function check(install, scratch) {
  const source = path.join(scratch, "source");
  const target = path.join(scratch, "install");
  const work = path.join(scratch, "work");
  for (const folder of [source, target, work]) mkdirSync(folder);
  copyWorkingTree(source);

  const startedAt = performance.now();
  const { command, packageFolder, builtBelow } = install(source, target);
  passed(`it builds and installs, in ${Math.round((performance.now() - startedAt) / 1000)} s`);
  rmSync(source, { recursive: true });
  checkContents(packageFolder, builtBelow);
  passed("it holds no cache, source maps, tests or build path, and its source is deleted");
  passed(`its ${checkVersions(packageFolder, target)} packages have the versions in package-lock.json`);

  const before = snapshot(target);
  const seconds = await doMainJob(command, work);
  const written = [...snapshot(target)].filter((entry) => !before.has(entry));
  assert.deepEqual(written, [], "Gatebook wrote into its install.");
  passed("it wrote nothing into its install");
  console.log(`  The first start took ${seconds.toFixed(1)} s.`);
}

const chosen = process.argv.slice(2);
if (!chosen.every((name) => Object.hasOwn(WAYS, name))) {
  console.error(`Usage: npm run check:install [-- ${Object.keys(WAYS).join(" | ")}]`);
  process.exit(2);
}

// Ctrl-C ends the running program too. Outliving it lets that failure reach the cleaning up.
let isInterrupted = false;
process.once("SIGINT", () => (isInterrupted = true));

for (const [name, install] of Object.entries(WAYS)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  console.log(`From ${name === "git" ? "a git URL" : "a tarball"}:`);
  const scratch = mkdtempSync(path.join(os.tmpdir(), "gatebook-install-"));
  try {
    await check(install, scratch);
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 20 });
  }
  if (isInterrupted) process.exit(130);
  if (process.exitCode) break;
}
