import { expect, test } from "vitest";
import { findLooseVersions, readLock } from "./pins.mjs";

test("package.json fixes the version of everything that an install holds", () => {
  expect(findLooseVersions(readLock())).toEqual([]);
});

const LOOSE = ["Add outer to bundleDependencies, or inner 2.1.0 to optionalDependencies."];

test.for([
  ["a range", {}, "^2.0.0", {}, LOOSE],
  ["an exact version", {}, "2.1.0", {}, []],
  ["a range that package.json pins", { optionalDependencies: { inner: "2.1.0" } }, "^2.0.0", {}, []],
  ["a range in a bundle", { bundleDependencies: ["outer"] }, "^2.0.0", {}, []],
  [
    "a range that only another's bundle holds",
    { optionalDependencies: { inner: "2.1.0" }, bundleDependencies: ["inner"] },
    "^2.0.0",
    {},
    LOOSE,
  ],
  [
    "one platform's build in a bundle",
    { bundleDependencies: ["outer"] },
    "2.1.0",
    { os: ["linux"] },
    ["outer has a build for each platform, and cannot be bundled."],
  ],
  [
    "a peer outside the bundle",
    { bundleDependencies: ["outer"], optionalDependencies: { peer: "3.0.0" } },
    "2.1.0",
    { peerDependencies: { peer: "*" } },
    ["outer has the peer peer, and cannot be bundled without it."],
  ],
  ["a direct range", { dependencies: { outer: "^1.0.0" } }, "2.1.0", {}, ["Give outer an exact version."]],
])("%s is judged", ([, own, range, inner, problems]) => {
  const lock = {
    "": { dependencies: { outer: "1.0.0" }, ...own },
    "node_modules/outer": { version: "1.0.0", dependencies: { inner: range } },
    "node_modules/inner": { version: "2.1.0", ...inner },
    "node_modules/peer": { version: "3.0.0" },
  };
  expect(findLooseVersions(lock)).toEqual(problems);
});
