import { describe, expect, test } from "vitest";
import { dataOf, read, refusalFrom } from "@/lib/domain/testing/configs";
import { decodeFile } from "./decode-file";
import { prettyPrintMember } from "./pretty-member";

describe("scalars are read as their gateway reads them", () => {
  test.each([
    ["yes", true, "yes"],
    ["Off", false, "Off"],
    ["y", "y", "y"],
    ["True", true, true],
    ["20_000", 20000, "20_000"],
    ["010", 8, 10],
    ["0o10", "0o10", 8],
    ["1:30", 90, "1:30"],
    ["1e-6", "1e-6", 1e-6],
    ["1.0e-6", 1e-6, 1e-6],
    ["~", null, null],
    [".inf", "Infinity", "Infinity"],
    ["2024-02-01", "2024-02-01", "2024-02-01"],
    ["9007199254740993", "9007199254740993", "9007199254740993"],
    ["!!str 12", "12", "12"],
    ['"yes"', "yes", "yes"],
  ])("%s", (source, inLiteLlm, inGeneric) => {
    expect(dataOf(`value: ${source}`, "litellm")).toEqual({ value: inLiteLlm });
    expect(dataOf(`value: ${source}`, "generic")).toEqual({ value: inGeneric });
  });
});

test("written fields beat merged ones, the first merged mapping beats the second, and the last duplicate wins", () => {
  const text = "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc:\n  x: 8\n  <<: [*a, *b]\n  x: 9\n";
  expect(dataOf(text, "litellm").c).toEqual({ x: 9, y: 1, z: 2 });
});

test("several documents are a list, and empty ones are skipped", () => {
  expect(dataOf("---\na: 1\n---\n---\nb: 2\n---\n")).toEqual([{ a: 1 }, { b: 2 }]);
});

test("a field named __proto__ is data", () => {
  expect(JSON.stringify(dataOf('{"__proto__": {"admin": true}}'))).toBe('{"__proto__":{"admin":true}}');
});

test("a byte-order mark and Windows line ends are dropped, and nothing else", () => {
  expect(read("\uFEFFa:  1 \r\n\r\nb: 2").text).toBe("a:  1 \n\nb: 2");
});

const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
const indented = (depth) => Array.from({ length: depth }, (_, level) => `${" ".repeat(level)}a:`).join("\n");
const laughs = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`).join()}]`).join(
  "\n",
);
const deepAliases = Array.from({ length: 70 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}]`).join("\n");

test("64 levels are allowed", () => {
  expect(JSON.stringify(dataOf(nested(64)))).toBe(nested(64));
  expect(JSON.stringify(dataOf(indented(64), "litellm")).match(/a/g)).toHaveLength(64);
});

test.each([
  ["bad indentation", "litellm", "a:\n  b: 1\n c: hunter2\n", 3, /Not valid YAML/],
  ["an open quote", "litellm", 'a: 1\napi_key: "hunter2\n', 2, /quote/],
  ["a tab", "litellm", "a:\n\tb: hunter2\n", 2, /tabs/],
  ["an alias without an anchor", "litellm", "a: 1\nb: *hunter2\n", 2, /no anchor/],
  ["a mapping that holds itself", "generic", "a: &a\n  b: *a\n", 2, /no anchor/],
  ["a merged scalar", "litellm", "a: &a hunter2\nb:\n  <<: *a\n", 3, /merged/],
  ["a Python tag", "litellm", "a: !!python/name:hunter2 x\n", 1, /tag/],
  ["a second document", "litellm", "a: 1\n---\nb: hunter2\n", 2, /one YAML document/],
  ["a setting hidden behind U+2028", "litellm", "a: 1\n# note\u2028b: hunter2\n", 2, /U\+2028/],
  ["a setting hidden behind U+0085", "generic", "# note\u0085b: hunter2\n", 1, /U\+0085/],
  ["a NUL", "generic", "a: 1\nb: hunter2\0\n", 2, /U\+0000/],
  ["half a surrogate pair", "generic", "a: hunter2\uD800\n", 1, /U\+D800/],
  ["nothing", "generic", " \n", 1, /empty/],
  ["a trailing comma", "bifrost", '{\n"a": "hunter2",\n}', 3, /trailing comma/],
  ["a comment in strict JSON", "portkey", '{\n// hunter2\n"a": 1}', 2, /comments/],
  ["65 levels of JSON", "generic", nested(65), 1, /64 levels/],
  ["65 levels of YAML", "litellm", indented(65), 1, /64 levels/],
  ["200,000 levels", "litellm", nested(200_000), 1, /64 levels/],
  ["depth through aliases", "generic", `a0: &a0 x\n${deepAliases}`, 66, /64 levels/],
  ["an alias explosion", "litellm", `a0: &a0 hunter2\n${laughs}`, 8, /aliases/],
])("%s is refused with its line, and no value", (_name, format, text, line, cause) => {
  const { code, message, details } = refusalFrom(() => read(text, format));
  expect({ code, details }).toEqual({
    code: "invalid_config",
    details: [{ line, message: expect.stringMatching(cause) }],
  });
  expect(message).not.toContain("hunter2");
});

test("the size limit counts bytes", () => {
  expect(read(`a: ${"x".repeat(2 ** 20 - 3)}`).text).toHaveLength(2 ** 20);
  expect(refusalFrom(() => read(`a: ${"é".repeat(2 ** 19)}`)).code).toBe("too_large");
});

test("an object is printed from its source, so long integers stay exact", () => {
  const body = '{"name":"content","x":{"content":{}},"content":{"id":9007199254740993,"list":[1,{},[]],"s":"a,{\\"b"}}';
  const expected = JSON.stringify({ id: 7, list: [1, {}, []], s: 'a,{"b' }, null, 2).replace("7", "9007199254740993");
  expect(prettyPrintMember(body, "content")).toBe(`${expected}\n`);
});

describe("files", () => {
  const text = "a: 1\nname: café\n";
  const littleEndian = Buffer.from(`\uFEFF${text}`, "utf16le");

  test.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16 LE", littleEndian],
    ["UTF-16 BE", Buffer.from(littleEndian).swap16()],
  ])("in %s are read", (_name, bytes) => expect(decodeFile(bytes)).toBe(text));

  test.each([
    [Buffer.from(text, "latin1"), /Windows-1252.*line 2/],
    [Buffer.from(text, "utf16le"), /UTF-16 .*without a byte-order mark/],
    [Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0]), /UTF-32/],
  ])("in another encoding are refused by name (%#)", (bytes, cause) => {
    expect(refusalFrom(() => decodeFile(bytes)).message).toMatch(cause);
  });
});
