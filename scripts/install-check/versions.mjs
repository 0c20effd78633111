// Compares an installed tree with the lock file.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { findInLock, needsOf, readLock } from "../pack/pins.mjs";
import { ROOT } from "../prepare.mjs";

/**
 * As Node looks for it, but not above the install.
 * @param {string} from
 * @param {string} name
 * @param {string} top
 * @returns {string | undefined}
 */
function findInstalled(from, name, top) {
  const folder = path.join(from, "node_modules", name);
  if (existsSync(path.join(folder, "package.json"))) return folder;
  return from === top ? undefined : findInstalled(path.dirname(from), name, top);
}

/**
 * Follows every dependency in both trees at once, so that it does not matter where npm has put a package.
 * @param {string} packageFolder
 * @param {string} top The folder that it was installed into.
 * @returns {number} How many packages were compared.
 */
export function checkVersions(packageFolder, top) {
  const lock = readLock();
  const differences = [];
  const compared = new Set();
  const pairs = new Map([["", { locked: "", installed: packageFolder }]]);
  for (const pair of pairs.values())
    for (const name of Object.keys(needsOf(lock[pair.locked]))) {
      const [locked, installed] = [findInLock(lock, pair.locked, name), findInstalled(pair.installed, name, top)];
      // An optional package that this clone lacks too is for another platform.
      if (!installed && !(locked && existsSync(path.join(ROOT, locked)))) continue;
      const found = installed && JSON.parse(readFileSync(path.join(installed, "package.json"), "utf8")).version;
      const wanted = locked && lock[locked]?.version;
      if (found !== wanted) differences.push(`${pair.locked || "gatebook"} has ${name} ${found}, and not ${wanted}`);
      if (locked && installed) pairs.set(`${locked} ${installed}`, { locked, installed });
      if (installed) compared.add(installed);
    }
  assert.deepEqual(differences, [], "The install differs from package-lock.json.");
  return compared.size;
}
