#!/usr/bin/env node
// The gatebook command. A clone builds what is out of date first; an installed package runs the build that it came with.
import { existsSync, readFileSync } from "node:fs";

const WATCH_MS = 200;
const PACKED_COMMAND = new URL("../dist/package/dist/gatebook.js", import.meta.url);
// The build scripts are not packed.
const IS_CLONE = existsSync(new URL("prepare.mjs", import.meta.url));

/** The shell that npm started this process in, and on Linux the npm above that shell. */
function launchers() {
  try {
    const [, name, grandparent] = /\((.*)\) \S (\d+)/.exec(readFileSync(`/proc/${process.ppid}/stat`, "utf8")) ?? [];
    return `${process.ppid} ${name === "sh" ? grandparent : ""}`;
  } catch {
    return String(process.ppid);
  }
}

/** Killing npm does not reach its script, which would then keep the port and the data folder. */
function endWithNpm() {
  const original = launchers();
  setInterval(() => launchers() !== original && process.kill(process.pid, "SIGTERM"), WATCH_MS).unref();
}

/** @param {string} message */
function refuse(message) {
  console.error(message);
  process.exit(2);
}

const args = process.argv.slice(2);
if (args[0] === "start" && ["start", "dev"].includes(process.env.npm_lifecycle_event ?? "")) endWithNpm();
if (IS_CLONE) {
  const { prepare } = await import("./prepare.mjs");
  await prepare(args[0] === "start" && !args.includes("--dev") ? "site" : "command");
  await import(new URL("../dist/gatebook.js", import.meta.url).href);
} else {
  if (!existsSync(PACKED_COMMAND))
    refuse(
      "This package holds no build, because npm's scripts were off when it was packed or installed from git.\n" +
        "Remove it, and pack or install it again with --ignore-scripts=false.",
    );
  if (args[0] === "start" && args.includes("--dev")) refuse("--dev needs the source. Run `npm run dev` in a clone.");
  await import(PACKED_COMMAND.href);
}
