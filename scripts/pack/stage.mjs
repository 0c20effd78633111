// Copies what a built clone needs at run time to dist/package, in the same layout and tied to no path.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";
import { ROOT } from "../prepare.mjs";

const STAGE = path.join(ROOT, "dist", "package");

/** The command reads these by their path from the root. One that the bundle does not hold must be listed here. */
const READ_AT_RUN_TIME = ["prisma/migrations", "server/postgres/supervisor.mjs", "next.config.mjs"];
const NOT_SERVED =
  /^\.next\/(?:build|cache|dev|diagnostics|lock|node_modules|trace|trace-build|turbopack|types)$|\.(?:built-from|map|nft\.json)$/;

/** @param {string} file */
const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

/**
 * @param {string} folder From the root, with forward slashes.
 * @returns {string[]}
 */
function filesToServe(folder) {
  return readdirSync(path.join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    const name = `${folder}/${entry.name}`;
    if (NOT_SERVED.test(name)) return [];
    return entry.isDirectory() ? filesToServe(name) : [name];
  });
}

/**
 * Next imports each package that it does not bundle through a link with a hashed name, and npm packs no links.
 * @returns {Map<string, string>} The package's real name for each link.
 */
function linkedPackages() {
  const folder = path.join(ROOT, ".next", "node_modules");
  const links = (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) =>
    name.startsWith("@") ? readdirSync(path.join(folder, name)).map((inner) => `${name}/${inner}`) : [name],
  );
  return new Map(
    links.map((link) => [link, readJson(path.join(realpathSync(path.join(folder, link)), "package.json")).name]),
  );
}

/** The packages that the built command imports. */
async function commandPackages() {
  const { build } = await import("esbuild");
  const { metafile } = await build({
    entryPoints: ["gatebook.js", "worker.js"].map((name) => path.join(ROOT, "dist", name)),
    outdir: STAGE,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    write: false,
    metafile: true,
    logLevel: "error",
  });
  return Object.values(metafile.outputs)
    .flatMap(({ imports }) => imports)
    .filter((imported) => imported.external && !isBuiltin(imported.path))
    .map((imported) => imported.path.split("/", imported.path.startsWith("@") ? 2 : 1).join("/"));
}

/**
 * A clone has the development packages too, so nothing else would notice before a user did.
 * @param {string[]} names
 */
function requireDependencies(names) {
  const { dependencies } = readJson(path.join(ROOT, "package.json"));
  const missing = [...new Set(names)].filter((name) => !(name in dependencies));
  if (missing.length > 0) throw new Error(`Needed at run time, but not under "dependencies": ${missing.join(", ")}.`);
}

/**
 * @param {string} name
 * @param {Map<string, string>} replacements
 */
function copyReplacing(name, replacements) {
  let content = readFileSync(path.join(ROOT, name));
  if (/\.js(?:on)?$/.test(name))
    for (const [from, to] of replacements)
      if (content.includes(from)) content = Buffer.from(content.toString().replaceAll(from, to));
  mkdirSync(path.dirname(path.join(STAGE, name)), { recursive: true });
  writeFileSync(path.join(STAGE, name), content);
}

export function removeStage() {
  rmSync(STAGE, { recursive: true, force: true });
}

export async function stage() {
  removeStage();
  const links = linkedPackages();
  requireDependencies([...links.values(), ...(await commandPackages())]);
  // Only in Next's record of its config: elsewhere a root such as "/app" could be a route.
  const withoutRoot = new Map([[JSON.stringify(ROOT), '"."']]);
  for (const name of [...filesToServe("dist"), ...filesToServe(".next")])
    copyReplacing(name, name.startsWith(".next/required-server-files.") ? withoutRoot : links);
  for (const name of READ_AT_RUN_TIME) cpSync(path.join(ROOT, name), path.join(STAGE, name), { recursive: true });
}
