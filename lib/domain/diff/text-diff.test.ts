import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "@/lib/domain/testing/configs";
import { textDiff, wordDiff } from "./text-diff";

const textOf = (lines) => lines.map((line) => `${line}\n`).join("");

function checkedDiff(before, after) {
  const rows = textDiff(textOf(before), textOf(after));
  const numbered = (lines) => lines.map((text, index) => `${index + 1} ${text}`).join("\n");
  const side = (name) => rows.flatMap((row) => (row[name] ? [`${row[name].number} ${row[name].text}`] : [])).join("\n");
  expect(side("old")).toBe(numbered(before));
  expect(side("next")).toBe(numbered(after));
  expect(rows.filter((row) => !row.isChanged && row.old.text !== row.next.text)).toEqual([]);
  return rows;
}

function longestCommon(left, right) {
  let row = Array(right.length + 1).fill(0);
  for (const line of left)
    row = right.reduce(
      (next, other, at) => [...next, line === other ? row[at] + 1 : Math.max(row[at + 1], next[at])],
      [0],
    );
  return row.at(-1);
}

test("the rows hold both texts, and keep as many lines unchanged as is possible", () => {
  const lines = fc.array(fc.constantFrom("a", "b", "c", "", "  d"), { maxLength: 30 });
  fc.assert(
    fc.property(lines, lines, (before, after) => {
      expect(checkedDiff(before, after).filter((row) => !row.isChanged)).toHaveLength(longestCommon(before, after));
    }),
    SEEDED,
  );
});

const many = (line) => Array.from({ length: 20_000 }, (_, index) => line(index));

test.each([
  ["nothing in common", many((n) => `a${n}`), many((n) => `b${n}`)],
  ["the same lines, reversed", many((n) => `a${n}`), many((n) => `a${19_999 - n}`)],
  ["few distinct lines, in another order", many((n) => `a${(n * n) % 97}`), many((n) => `a${(n * 31) % 89}`)],
])("20,000 lines with %s give a correct diff", (_name, before, after) => {
  expect(checkedDiff(before, after).some((row) => row.isChanged)).toBe(true);
});

test("small edits to a long file of repeated lines stay small", () => {
  const before = many((n) => `a${n % 7}`);
  const after = before.toSpliced(15_000, 1).toSpliced(100, 0, "a3");
  expect(checkedDiff(before, after).filter((row) => row.isChanged)).toHaveLength(2);
});

test("only the words that differ are marked", () => {
  const marked = (segments) => segments.map(({ text, isChanged }) => (isChanged ? `«${text}»` : text)).join("");
  const { old, next } = wordDiff("  action: block # for now", "  action: monitor # for now");
  expect([marked(old), marked(next)]).toEqual(["  action: «block» # for now", "  action: «monitor» # for now"]);
  expect(wordDiff("one: 1", "other: 2")).toBeUndefined();
});
