import {
  chownSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import os from "node:os";
import path from "node:path";
import { test as base, describe, expect } from "vitest";
import { ManagedFile } from "./managed-file";

const test = base.extend({
  at: async ({ task: _task }, provide) => {
    const folder = realpathSync(mkdtempSync(path.join(os.tmpdir(), "gatebook-file-")));
    await provide((name) => path.join(folder, name));
    rmSync(folder, { recursive: true });
  },
});

const LIVE = { version: 1, etag: "one" };
const open = (file) => new ManagedFile(file, "chat", 0o640);

describe.each([
  ["while sync runs", (file) => file],
  ["between two runs", (file) => open(file.named)],
])("%s", (_, later) => {
  test("a link that an editor replaces with a file is drift, and that file is the one restored", ({ at }) => {
    symlinkSync("real.yaml", at("config.yaml"));
    const first = open(at("config.yaml"));
    first.install("live", LIVE);
    expect(readFileSync(at("real.yaml"), "utf8")).toBe("live");
    rmSync(at("config.yaml"));
    writeFileSync(at("config.yaml"), "edited");

    const file = later(first);
    expect(file.inspect()).toEqual({ state: "edited", bytes: Buffer.from("edited") });
    file.install("live", LIVE);
    expect(readFileSync(at("config.yaml"), "utf8")).toBe("live");
    expect(later(file).inspect()).toEqual({ state: "intact" });
    expect(later(file).held.firstPath).toBe(at("real.yaml"));
  });

  test.for([
    ["another config", "other", "edited"],
    ["the same config", "live", "intact"],
    ["no config", undefined, "edited"],
  ])("a folder link that is repointed to %s is followed", ([, content, state], { at }) => {
    for (const release of ["one", "two"]) mkdirSync(at(release));
    symlinkSync("one", at("current"));
    const first = open(at("current/config.yaml"));
    first.install("live", LIVE);
    if (content) writeFileSync(at("two/config.yaml"), content);
    rmSync(at("current"));
    symlinkSync("two", at("current"));

    const file = later(first);
    expect(file.inspect().state).toBe(state);
    file.install("next", { version: 2, etag: "two" });
    expect(["one", "two"].map((release) => readFileSync(at(`${release}/config.yaml`), "utf8"))).toEqual([
      "live",
      "next",
    ]);
  });

  // Root can hand a file to anyone. Anyone else can hand it only to a group of their own.
  const isRoot = process.getuid() === 0;
  const owner = isRoot ? { uid: 4321, gid: 4322 } : { uid: process.getuid(), gid: process.getgroups().at(-1) };

  test("a file keeps its owner and group when it is replaced, and when it is restored after a deletion", ({ at }) => {
    writeFileSync(at("config.yaml"), "old");
    chownSync(at("config.yaml"), owner.uid, owner.gid);
    const first = open(at("config.yaml"));
    first.install("live", LIVE);
    expect(statSync(at("config.yaml"))).toMatchObject(owner);
    rmSync(at("config.yaml"));
    later(first).install("live", LIVE);
    expect(statSync(at("config.yaml"))).toMatchObject(owner);
  });
});
