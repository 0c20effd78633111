// Bundles the client commands into one file that needs only Node.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";

// Node takes a file for a module or a script by its name and by the package.json above it, and people choose both.
// So the agent is valid as either: it has no import statement, no import.meta and no await at its top.
// It stands in a block and not a function, because V8 reads the whole text once more for each function around it.
const OPENING = `"use strict";
if (!process.getBuiltinModule) {
  console.error("Gatebook needs Node 20.19 or later.");
  process.exit(2);
}
{
const require = process.getBuiltinModule("node:module").createRequire(process.execPath);`;
const CLOSING = "}";

const LICENCE_FILE = /^(?:licen[cs]e|copying|notice)/i;

/** @param {string} folder A package's. */
function readLicence(folder) {
  const { name, version, license } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && LICENCE_FILE.test(entry.name))
    .map((entry) => readFileSync(path.join(folder, entry.name), "utf8").trim());
  return [`Package ${name} ${version} (${license})`, ...texts].join("\n\n");
}

/**
 * @param {string} root
 * @returns {Promise<string>} The agent, which ends with the licence of each package in it.
 */
export async function buildAgent(root) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: ["cli/agent.ts"],
    bundle: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    // Many packages name a UMD build as their main one, whose inner imports cannot be followed.
    mainFields: ["module", "main"],
    // Names stay, so that a stack trace can be read.
    minifyWhitespace: true,
    minifySyntax: true,
    // Node prints the line of an uncaught error.
    lineLimit: 200,
    legalComments: "eof",
    logOverride: { "empty-import-meta": "error" },
    banner: { js: `#!/usr/bin/env node\n${OPENING}` },
    footer: { js: CLOSING },
    write: false,
    metafile: true,
  });
  const packages = Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.keys(inputs))
    .flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const folders = [root, ...[...new Set(packages)].sort().map((folder) => path.resolve(root, folder))];
  const licences = folders.map(readLicence).join("\n\n---\n\n");
  return `${outputFiles[0]?.text}\n/*\n${licences.replaceAll("*/", "* /")}\n*/\n`;
}
