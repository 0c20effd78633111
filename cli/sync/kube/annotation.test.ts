import { expect, test } from "vitest";
import { annotationName, readAnnotation, UNKNOWN_HASH, writeAnnotation } from "./annotation";

const [KEY, OTHER_KEY] = [Buffer.alloc(32, 1), Buffer.alloc(32, 2)];
const held = { source: "chat", version: 2, etag: "two", hash: "sample-hash", reload: "ok" };
const MEMORY = { revision: 3, held, journal: "{}", good: "sample-good-config" };

test("the hash and the last good config open only with the same key, and the rest with any", () => {
  const text = writeAnnotation(MEMORY, KEY);
  expect(text).not.toContain("sample-");
  expect(readAnnotation(text, KEY)).toEqual(MEMORY);
  expect(readAnnotation(text, OTHER_KEY)).toEqual({
    revision: 3,
    held: { ...held, hash: UNKNOWN_HASH },
    journal: "{}",
  });
});

test.for([undefined, "", "text", "null", "{}"])("%j is no memory", (text) => {
  expect(readAnnotation(text, KEY)).toBeUndefined();
});

test("every key has a valid name of its own", () => {
  const names = ["config.yaml", "a", ".env", "env-", "k".repeat(64), "k".repeat(253)].map(annotationName);
  for (const name of names) expect(name).toMatch(/^gatebook\/[a-z\d](?:[\w.-]{0,61}[a-z\d])?$/);
  expect([names[0], new Set(names).size]).toEqual(["gatebook/config.yaml", 6]);
});
