import fc from "fast-check";
import { expect, test } from "vitest";
import { fuzzed } from "@/lib/domain/testing/fuzz";
import { readJson, writeJson } from "./exact-json";

test.each([
  "1234567890123456789",
  "[-9007199254740993,9007199254740992,0.1234567890123456789012,1e999,1E-999]",
  '{"__proto__":1234567890123456789,"text":"a: 1234567890123456789, \\":1234567890123456789"}',
])("%s keeps its digits", (text) => {
  expect(writeJson(readJson(text))).toBe(text);
});

test("what a double holds is read and written as JSON.parse and JSON.stringify do", () => {
  const safe = fc
    .double({ noNaN: true, noDefaultInfinity: true })
    .filter((n) => Math.abs(n) < 2 ** 53 || Math.abs(n) >= 1e21);
  fc.assert(
    fc.property(fc.array(fc.oneof(safe, fc.string())), (values) => {
      const text = JSON.stringify(values);
      expect([readJson(text), writeJson(values)]).toEqual([JSON.parse(text), text]);
    }),
    fuzzed(),
  );
});

test("a long number does not make broken JSON valid, and deep nesting is read", () => {
  expect(() => readJson('{"a":1,12345678901234567890:1}')).toThrow(SyntaxError);
  expect(readJson(`${"[".repeat(50_000)}12345678901234567890${"]".repeat(50_000)}`)).toHaveLength(1);
});
