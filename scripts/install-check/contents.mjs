// Looks at the files of an installed package.
import assert from "node:assert/strict";
import { lstatSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";

const UNWANTED = /(?:^|\/)(?:\.next\/cache|e2e|testing)\/|(?:^|\/)\.env|\.(?:map|tsx?)$/;

/** @param {string} folder */
const namesIn = (folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();

/**
 * Two snapshots differ if anything was written between them.
 * @param {string} folder
 */
export const snapshot = (folder) =>
  new Set(namesIn(folder).map((name) => `${name} ${lstatSync(path.join(folder, name)).mtimeMs}`));

/**
 * @param {string} folder The package, within which a global install also keeps the dependencies.
 * @param {string} builtBelow A part of the path at which it was built.
 */
export function checkContents(folder, builtBelow) {
  const files = namesIn(folder).filter(
    (name) => !name.startsWith("node_modules") && lstatSync(path.join(folder, name)).isFile(),
  );
  const unwanted = files.filter((name) => UNWANTED.test(name));
  assert.deepEqual(unwanted, [], "The package holds files that it does not need.");
  const tied = files.filter((name) => readFileSync(path.join(folder, name)).includes(builtBelow));
  assert.deepEqual(tied, [], "The package names the path at which it was built.");
}
