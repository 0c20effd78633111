#!/usr/bin/env node
// The gatebook command in a clone: builds what is out of date, then runs it.
import { readFileSync } from "node:fs";
import { prepare } from "./prepare.mjs";

const WATCH_MS = 200;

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

const args = process.argv.slice(2);
if (args[0] === "start" && ["start", "dev"].includes(process.env.npm_lifecycle_event ?? "")) endWithNpm();
await prepare(args[0] === "start" && !args.includes("--dev") ? "site" : "command");
await import(new URL("../dist/gatebook.js", import.meta.url).href);
