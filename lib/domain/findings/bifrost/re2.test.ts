import fc from "fast-check";
import { expect, it } from "vitest";
import { SEEDED } from "@/lib/domain/testing/configs";
import { re2Problem } from "./re2";

it.each([
  "(?i)secret",
  "(?P<n>a)(?<m>b)(?:c)(?s-i:d)",
  "\\b\\d{3}-\\d{2,}\\b",
  "[A-Z0-9._%+-]+@[\\w-.]+",
  "[]a][^]b][(?=]",
  "[[:alpha:]]+?",
  "\\p{Greek}\\pL\\x{263a}\\x41\\101\\0",
  "\\Q(?=[\\E",
  "a{,3}{",
  "\\(\\\\1\\)",
  "[a-c-a]",
  "^$|\\Aa\\z",
])("takes %s", (pattern) => {
  expect(re2Problem(pattern)).toBeUndefined();
});

it.each([
  ["(?<!a)b", "has a lookahead or lookbehind"],
  ["a(?!b)", "has a lookahead or lookbehind"],
  ["(a)\\1", "has a backreference"],
  ["(?>a)", "has a kind of group that Go does not know"],
  ["(?x)a", "has a kind of group that Go does not know"],
  ["\\u0041", "has an unknown escape"],
  ["a++", "repeats a repeat"],
  ["*.com", "has a repeat with nothing before it"],
  ["a{1001}", "has a count that runs backwards or is over 1000"],
  ["a{3,2}", "has a count that runs backwards or is over 1000"],
  ["[z-a]", "has a range that runs backwards"],
  ["[a-z", "has a `[` that is not closed"],
  ["(a", "has a `(` that is not closed"],
  ["a)", "has a `)` that closes nothing"],
  ["a\\", "ends in a backslash"],
])("refuses %s", (pattern, problem) => {
  expect(re2Problem(pattern)).toBe(problem);
});

it("comes to an end on any text", () => {
  const text = fc.string({ unit: fc.constantFrom(..."\\[]()?*{}-^:<PQE1a,😀\n"), maxLength: 30 });
  fc.assert(
    fc.property(text, (pattern) => void re2Problem(pattern)),
    SEEDED,
  );
});
