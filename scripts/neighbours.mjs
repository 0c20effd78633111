// Finds or installs the real programs that some tests need. It runs before anything is installed, so it may import only Node itself.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT, run } from "./prepare.mjs";

export const CACHE =
  process.env.GATEBOOK_TEST_CACHE ||
  path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"), "gatebook-tests");

/** The release that wrote storage format 1. */
const RELEASE = "5eb23439e88c3f4a782f8d437e9f49c01b791016";

// Never 1.82.7 or 1.82.8, which were compromised releases. The rest is what its proxy imports.
const LITELLM_PACKAGES =
  `python=3.12 litellm=1.82.6 fastapi uvicorn uvloop gunicorn backoff pyyaml rq orjson apscheduler pyjwt
  python-multipart cryptography pynacl websockets boto3 rich mcp<2 email-validator`.split(/\s+/);

const CHDB = "chdb@3.4.0";

const KUBERNETES_PACKAGES = ["kubernetes-server=1.34", "kubernetes-client=1.34", "etcd", "kubernetes-helm"];
const KUBERNETES_PROGRAMS = ["etcd", "kube-apiserver", "kube-controller-manager", "kubectl", "helm"];

/**
 * @param {string} message
 * @returns {never}
 */
function stop(message) {
  console.error(message);
  process.exit(2);
}

/**
 * Returns the folder of the programs. An install that was interrupted has no stamp, and is made again.
 * @param {string} name
 * @param {string[]} packages
 * @param {string} otherWay What the user can do without micromamba.
 */
function fromCondaForge(name, packages, otherWay) {
  const prefix = path.join(CACHE, name);
  const stamp = path.join(prefix, ".installed");
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== packages.join(" ")) {
    if (spawnSync("micromamba", ["--version"]).error)
      stop(
        `These tests need ${name}, and micromamba is not on the PATH to install it. Install micromamba, or ${otherWay}.`,
      );
    console.error(`Installing ${name} into ${prefix}, which takes about a minute…`);
    rmSync(prefix, { recursive: true, force: true });
    run("micromamba", ["create", "-y", "-p", prefix, "--override-channels", "-c", "conda-forge", ...packages], {
      isQuiet: true,
    });
    writeFileSync(stamp, packages.join(" "));
  }
  return path.join(prefix, "bin");
}

/** The settings that lead the tests to LiteLLM and to its Python. */
export function findLitellm() {
  const named = process.env.LITELLM;
  const litellm = named
    ? path.resolve(named)
    : path.join(fromCondaForge("litellm", LITELLM_PACKAGES, "set LITELLM to the path of a litellm program"), "litellm");
  const python = path.join(path.dirname(litellm), "python");
  if (!existsSync(litellm)) stop(`LITELLM names ${litellm}, and there is no such file. Give the program's whole path.`);
  if (!existsSync(python)) stop(`There is no python beside ${litellm}. Name a litellm in a virtual environment.`);
  return { LITELLM: litellm, LITELLM_PYTHON: python };
}

/** The setting that leads the tests to the programs of a control plane, and to Helm. */
export function findKubernetes() {
  const named = process.env.KUBERNETES_BIN;
  const otherWay = `set KUBERNETES_BIN to a folder with ${KUBERNETES_PROGRAMS.join(", ")}`;
  const folder = named ? path.resolve(named) : fromCondaForge("kubernetes", KUBERNETES_PACKAGES, otherWay);
  const missing = KUBERNETES_PROGRAMS.filter((program) => !existsSync(path.join(folder, program)));
  if (missing.length > 0) stop(`The tests of Kubernetes need ${missing.join(", ")} in ${folder}.`);
  return { KUBERNETES_BIN: folder };
}

/**
 * Unpacks the system's own package, and the two libraries that a system may lack, without installing them.
 * @param {string} program Where to write the script that runs it.
 */
function unpackPgBouncer(program) {
  const folder = path.dirname(program);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  /** @param {string[]} names */
  const download = (names) => spawnSync("apt-get", ["download", ...names], { cwd: folder }).status === 0;
  const hasUpdated = () => spawnSync("apt-get", ["update"]).status === 0;
  const packages = () => readdirSync(folder).map((name) => path.join(folder, name));
  const cannot =
    "This needs PgBouncer, and apt-get could not fetch it. Set PGBOUNCER to the path of a pgbouncer program.";
  if (!download(["pgbouncer"]) && !(hasUpdated() && download(["pgbouncer"]))) stop(cannot);
  const needs = spawnSync("dpkg-deb", ["--field", ...packages(), "Depends"], { encoding: "utf8" }).stdout;
  if (!download(needs.match(/\blib(?:c-?ares|event)[\w.+-]*/g) ?? [])) stop(cannot);
  for (const file of packages()) run("dpkg-deb", ["--extract", file, folder]);
  const libraries = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.so\.\d+$/.test(name))
    .map((name) => `$here/${path.dirname(name)}`);
  const script = `LD_LIBRARY_PATH="${[...new Set(libraries)].join(":")}" exec "$here/usr/sbin/pgbouncer" "$@"`;
  writeFileSync(program, `#!/bin/sh\nhere=$(dirname "$0")\n${script}\n`, { mode: 0o755 });
}

/** The setting that leads the tests to PgBouncer, which conda-forge does not have. */
export function findPgBouncer() {
  const named = process.env.PGBOUNCER;
  const program = named ? path.resolve(named) : path.join(CACHE, "pgbouncer", "pgbouncer");
  if (!named && !existsSync(program)) unpackPgBouncer(program);
  if (spawnSync(program, ["--version"]).status !== 0)
    stop(`${program} does not run. Set PGBOUNCER to the whole path of a pgbouncer program.`);
  return { PGBOUNCER: program };
}

/** Builds the first release from git, and returns the setting that leads the tests to its command. */
export function buildRelease() {
  const folder = path.join(CACHE, `release-${RELEASE.slice(0, 7)}`);
  const stamp = path.join(folder, ".built");
  if (!existsSync(stamp)) {
    if (spawnSync("git", ["cat-file", "-e", RELEASE], { cwd: ROOT }).status !== 0)
      stop(`The upgrade test needs git, and commit ${RELEASE}. In a shallow clone, run git fetch --unshallow.`);
    console.error(`Building the first release in ${folder}, which takes a few minutes…`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    run("git", ["archive", "--output", path.join(folder, "source.tar"), RELEASE]);
    run("tar", ["-xf", path.join(folder, "source.tar"), "-C", folder]);
    const script = JSON.stringify(pathToFileURL(path.join(folder, "scripts", "prepare.mjs")).href);
    run(process.execPath, ["--input-type=module", "-e", `await (await import(${script})).prepare("site")`]);
    writeFileSync(stamp, "");
  }
  return { GATEBOOK_RELEASE_COMMAND: path.join(folder, "dist", "gatebook.js") };
}

/**
 * Starts ClickHouse's engine behind an HTTP front, unless GATEBOOK_TEST_CLICKHOUSE_URL names a server.
 * @param {string} folder Where its data goes.
 * @returns {Promise<{ url: string, stop: () => Promise<unknown> }>}
 */
export async function startClickHouse(folder) {
  const named = process.env.GATEBOOK_TEST_CLICKHOUSE_URL;
  if (named) return { url: named, stop: () => Promise.resolve() };
  const prefix = path.join(CACHE, CHDB);
  const stamp = path.join(prefix, ".installed");
  if (!existsSync(stamp)) {
    console.error(`Installing ${CHDB} into ${prefix}, which takes 550 MB…`);
    mkdirSync(prefix, { recursive: true });
    run("npm", ["install", "--prefix", prefix, "--ignore-scripts", "--no-audit", CHDB], { isQuiet: true });
    writeFileSync(stamp, "");
  }
  const front = path.join(ROOT, "scripts", "harness", "chdb-front.mjs");
  const child = spawn(process.execPath, [front, prefix, folder], { stdio: ["pipe", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const [line] = await Promise.race([once(child.stdout, "data"), exited]);
  if (!Buffer.isBuffer(line)) stop("chDB did not start. Set GATEBOOK_TEST_CLICKHOUSE_URL to use a server instead.");
  return { url: line.toString().trim(), stop: () => (child.stdin.end(), exited) };
}
