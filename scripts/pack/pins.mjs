// npm reads no lock file or shrinkwrap from a tarball or a git URL, so package.json itself has to fix every version.
import { readFileSync } from "node:fs";
import path from "node:path";
import { ROOT } from "../prepare.mjs";

/**
 * @typedef {Record<string, string>} Ranges
 * @typedef {{
 *   name?: string, version: string, os?: string[], dependencies?: Ranges, optionalDependencies?: Ranges,
 *   peerDependencies?: Ranges, peerDependenciesMeta?: Record<string, { optional?: boolean }>, bundleDependencies?: string[],
 * }} Entry
 * @typedef {Record<string, Entry>} Lock Each package by its folder. The project's own is the empty one.
 */

/** @returns {Lock} */
export const readLock = () => JSON.parse(readFileSync(path.join(ROOT, "package-lock.json"), "utf8")).packages;

/**
 * What npm installs for a package.
 * @param {Entry} [entry]
 * @returns {Ranges}
 */
export function needsOf(entry) {
  const peers = Object.entries(entry?.peerDependencies ?? {}).filter(
    ([name]) => !entry?.peerDependenciesMeta?.[name]?.optional,
  );
  return { ...Object.fromEntries(peers), ...entry?.dependencies, ...entry?.optionalDependencies };
}

/**
 * The folder in which the package at `from` finds `name`.
 * @param {Lock} lock
 * @param {string} from
 * @param {string} name
 * @returns {string | undefined}
 */
export function findInLock(lock, from, name) {
  const folder = path.posix.join(from, "node_modules", name);
  if (folder in lock) return folder;
  return from ? findInLock(lock, from.slice(0, Math.max(0, from.lastIndexOf("/node_modules/"))), name) : undefined;
}

/**
 * The ways in which an install could differ from the lock file, each with its remedy. A package is fixed if it travels in
 * the tarball, if its dependent names an exact version, or if package.json does, whose choice npm then shares.
 * @param {Lock} lock
 */
export function findLooseVersions(lock) {
  const own = needsOf(lock[""]);
  const bundled = lock[""]?.bundleDependencies ?? [];
  const problems = new Set();
  for (const top of Object.keys(own)) {
    const isBundled = bundled.includes(top);
    if (own[top] !== lock[`node_modules/${top}`]?.version) problems.add(`Give ${top} an exact version.`);
    // A set is walked to its end, also when it grows meanwhile.
    const folders = new Set([`node_modules/${top}`]);
    for (const from of folders) {
      if (isBundled && lock[from]?.os) problems.add(`${top} has a build for each platform, and cannot be bundled.`);
      // A global install takes such a peer for a part of the bundle, and leaves it out.
      for (const peer of Object.keys(lock[from]?.peerDependencies ?? {}))
        if (isBundled && peer in own && !bundled.includes(peer))
          problems.add(`${top} has the peer ${peer}, and cannot be bundled without it.`);
      for (const [name, range] of Object.entries(needsOf(lock[from]))) {
        const folder = findInLock(lock, from, name);
        if (!folder) continue;
        const version = lock[folder]?.version;
        const isShared = name in own && folder === `node_modules/${name}` && !bundled.includes(name);
        if (!isShared) folders.add(folder);
        if (!isBundled && !isShared && range !== version)
          problems.add(`Add ${top} to bundleDependencies, or ${name} ${version} to optionalDependencies.`);
      }
    }
  }
  return [...problems];
}
