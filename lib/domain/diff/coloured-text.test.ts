import fc from "fast-check";
import { parse } from "yaml";
import { expect, it } from "vitest";
import { colourSegments } from "./coloured-text";
import { wordDiff } from "./text-diff";
import { yamlExcerpt } from "./yaml-excerpt";

const colours = (text, isJson) =>
  colourSegments([{ text, isChanged: false }], isJson)[0]
    .pieces.filter(({ kind }) => kind && kind !== "punctuation")
    .map((piece) => `${piece.kind} ${piece.text}`);

it.each([
  [
    "  - api_base: https://a.example/#x # why",
    false,
    ["dash -", "key api_base", "string https://a.example/#x", "comment # why"],
  ],
  [
    "a: &b {c: 20_000, d: [True, 'it''s']}",
    false,
    ["key a", "label &b", "key c", "literal 20_000", "key d", "literal True", "string 'it''s'"],
  ],
  ["key: [REDACTED:0123456789abcdef]", false, ["key key", "string [REDACTED:0123456789abcdef]"]],
  ["config.yaml: |-", false, ["key config.yaml", "block |-"]],
  ["version: 2024-02-01", false, ["key version", "string 2024-02-01"]],
  ['    "weight": 0.5,', false, ['key "weight"', "literal 0.5"]],
  ['"a\\":":null,"b":"#c" // d', true, ['key "a\\":"', "literal null", 'key "b"', 'string "#c"', "comment // d"]],
])("colours %s", (line, isJson, expected) => {
  expect(colours(line, isJson)).toEqual(expected);
});

it("keeps a token's colour on both sides of a changed word", () => {
  const [, changed, rest] = colourSegments(wordDiff("model: a/old-1", "model: a/new-1").next);
  expect(changed).toEqual({ isChanged: true, pieces: [{ text: "new", kind: "string" }] });
  expect(rest).toEqual({ isChanged: false, pieces: [{ text: "-1", kind: "string" }] });
});

it("neither loses nor moves a character", () => {
  const segment = fc.record({
    text: fc.string({ unit: fc.constantFrom(..."\"'[]{}:,-#|&/ \t\r\u2028\\a1😀") }),
    isChanged: fc.boolean(),
  });
  const property = fc.property(fc.array(segment), fc.boolean(), (segments, isJson) => {
    const joined = colourSegments(segments, isJson).map(({ pieces, isChanged }) => ({
      text: pieces.map(({ text }) => text).join(""),
      isChanged,
    }));
    expect(joined).toEqual(segments);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it("writes a subtree as YAML that LiteLLM would read the same", () => {
  const value = { name: "no", params: { rpm: 1, version: "1", tags: ["a"], empty: {} }, prompt: "one\ntwo\n" };
  const { lines, isCut } = yamlExcerpt(value);
  expect(parse(`${lines.join("\n")}\n`, { version: "1.1" })).toEqual(value);
  expect([lines[0], isCut]).toEqual(['name: "no"', false]);
});

it("cuts a subtree after 200 lines, and says so", () => {
  const numbers = (length) => Array.from({ length }, (_, index) => index);
  expect(yamlExcerpt(numbers(200)).isCut).toBe(false);
  for (const length of [201, 20_000])
    expect(yamlExcerpt(numbers(length))).toEqual({ lines: numbers(200).map((index) => `- ${index}`), isCut: true });
});
