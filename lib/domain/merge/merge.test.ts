import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { parse } from "@/lib/domain/document/parse";
import { FORMATS } from "@/lib/domain/formats/formats";
import { dataOf, read, SEEDED } from "@/lib/domain/testing/configs";
import { merge } from "./merge";

function merged(base, live, proposed, resolutions, format = "litellm") {
  const versions = { base: read(base, format), live: read(live, format), proposed: read(proposed, format) };
  const { text, conflicts } = merge(versions, FORMATS[format], resolutions);
  return text ?? conflicts;
}

describe("the live text is written into", () => {
  test.each([
    ["neighbouring lines", "a: 1\nb: 2\n", "a: 20_000\nb: 2\n", "a: 1\nb: True\n", "a: 20_000\nb: True\n"],
    ["one line", "m: {a: 1, b: 2}\n", "m: {a: 3, b: 2}\n", "m: {a: 1, b: 1e-6}\n", "m: {a: 3, b: 1e-6}\n"],
    ["a comment and its value", "a: 1\n", "a: 1  # why\n", "a: 2\n", "a: 2  # why\n"],
    [
      "comments on both sides",
      "a: 1\nb: 2\n",
      "# top\na: 1\nb: 2\n",
      "a: 1\n# mine\nb: 3\n",
      "# top\na: 1\n# mine\nb: 3\n",
    ],
    ["the same edit twice", "a: 1\nb: 1\n", "a: 2\nb: 1\n", "a: 2\nb: 2\n", "a: 2\nb: 2\n"],
    ["fields added at one place", "a: 1\n", "a: 1\nb: 2\n", "a: 1\nc: 3\n", "a: 1\nb: 2\nc: 3\n"],
    ["a field that moved", "a: 1\nb: 2\nc: 3\n", "b: 2\nc: 3\na: 1\n", "a: 9\nb: 2\nc: 3\n", "b: 2\nc: 3\na: 9\n"],
    [
      "items added to one list",
      "l:\n  - name: a\n",
      "l:\n  - name: a\n  - name: b\n",
      "l:\n  - name: a\n  - name: c\n",
      "l:\n  - name: a\n  - name: b\n  - name: c\n",
    ],
    [
      "an item that moved",
      "l:\n  - {name: a, v: 1}\n  - {name: b, v: 1}\n",
      "l:\n  - {name: b, v: 1}\n  - {name: a, v: 1}\n",
      "l:\n  - {name: a, v: 2}\n  - {name: b, v: 1}\n",
      "l:\n  - {name: b, v: 1}\n  - {name: a, v: 2}\n",
    ],
    [
      "an anchor",
      "d: &d {x: 1}\ne: *d\nf: 1\n",
      "d: &d {x: 2}\ne: *d\nf: 1\n",
      "d: &d {x: 1}\ne: *d\nf: 2\n",
      "d: &d {x: 2}\ne: *d\nf: 2\n",
    ],
    ["a 64-bit number", "a: 1\nb: 1\n", "a: 2\nb: 1\n", "a: 1\nb: 9007199254740993\n", "a: 2\nb: 9007199254740993\n"],
  ])("%s", (_name, base, live, proposed, result) => expect(merged(base, live, proposed)).toBe(result));
});

describe("edits to one field conflict, and either side can be chosen", () => {
  test.each([
    ["two values", "a: 1\n", "a: 2\n", "a: 3\n", "a"],
    ["two words of one text", "a: one two three\n", "a: ONE two three\n", "a: one two THREE\n", "a"],
    ["an edit and a removal", "k: 0\nm: {a: 1}\n", "k: 0\n", "k: 0\nm: {a: 2}\n", "m"],
    ["one field added twice", "k: 0\n", "a: 1\nk: 0\n", "k: 0\na: 2\n", "a"],
    [
      "one item added twice",
      "l: [{name: k}]\n",
      "l: [{name: k}, {name: a, v: 1}]\n",
      "l: [{name: k}, {name: a, v: 2}]\n",
      "l[a].v",
    ],
    ["two orders", "l: [a, b, c]\n", "l: [b, a, c]\n", "l: [a, c, b]\n", "l"],
  ])("%s", (_name, base, live, proposed, path) => {
    expect(merged(base, live, proposed).map((conflict) => conflict.path)).toEqual([path]);
    expect(dataOf(merged(base, live, proposed, { [path]: "live" }))).toEqual(dataOf(live));
    expect(dataOf(merged(base, live, proposed, { [path]: "proposed" }))).toEqual(dataOf(proposed));
  });
});

const QUICK = { ...SEEDED, numRuns: 150 };
const key = fc.constantFrom("alpha", "beta", "gamma", "delta", "two words");
const scalar = fc.oneof(
  fc.nat(99),
  fc.boolean(),
  fc.constantFrom("x", "a: b", "# no comment", "two\nlines", "", "007"),
);
const section = fc.dictionary(key, fc.oneof(scalar, fc.dictionary(key, scalar, { noNullPrototype: true })), {
  noNullPrototype: true,
});
const items = fc.uniqueArray(fc.record({ name: key, size: scalar }, { noNullPrototype: true }), {
  selector: ({ name }) => name,
});
const config = fc.record({ first: section, list: items, last: section }, { noNullPrototype: true });
const writer = fc.constantFrom(
  (data) => stringify(data, { aliasDuplicateObjects: false }),
  (data) => stringify(data, { aliasDuplicateObjects: false, collectionStyle: "flow" }),
  (data) => JSON.stringify(data, null, 2),
  (data) => JSON.stringify(data),
);
const withComment = (text) => (text.startsWith("{") ? `${text}\n\n` : `# A note\n${text}`);

test("merging with an unchanged side gives the other side, also when that side was only annotated", () => {
  fc.assert(
    fc.property(config, config, writer, (one, other, write) => {
      const [base, changed] = [write(one), write(other)].map((text) => read(text).text);
      expect([merged(base, base, changed, {}, "generic"), merged(base, changed, base, {}, "generic")]).toEqual([
        changed,
        changed,
      ]);
      expect(dataOf(merged(base, withComment(base), changed, {}, "generic"))).toEqual(other);
      expect(dataOf(merged(base, changed, withComment(base), {}, "generic"))).toEqual(other);
    }),
    QUICK,
  );
});

test("changes to different fields both survive", () => {
  fc.assert(
    fc.property(config, config, fc.uniqueArray(key), writer, (base, target, liveKeys, write) => {
      /** Takes the target's value for the fields, and the items, that `owns` accepts. */
      function moved(owns) {
        const mix = (from, to) =>
          Object.fromEntries([
            ...Object.entries(from).filter(([name]) => !owns(name)),
            ...Object.entries(to).filter(([name]) => owns(name)),
          ]);
        const wanted = (name) => target.list.find((item) => item.name === name);
        const list = base.list.flatMap((item) => (owns(item.name) ? (wanted(item.name) ?? []) : item));
        return { first: mix(base.first, target.first), list, last: mix(base.last, target.last) };
      }
      const [live, proposed] = [true, false].map((isLive) => moved((name) => liveKeys.includes(name) === isLive));
      expect(dataOf(merged(write(base), write(live), write(proposed), {}, "generic"))).toEqual(moved(() => true));
    }),
    QUICK,
  );
});

test("undoing the newest version equals rolling back by one, however long the history", () => {
  fc.assert(
    fc.property(fc.array(config, { minLength: 2, maxLength: 5 }), writer, (history, write) => {
      const texts = history.map((data) => read(write(data)).text);
      let live = texts.at(-1);
      for (let number = texts.length - 1; number > 0; number--) {
        live = merged(texts[number], live, texts[number - 1], {}, "generic");
        expect(live).toBe(texts[number - 1]);
      }
    }),
    QUICK,
  );
});

test.each([
  ["another key", "[REDACTED:bbbbbbbbbbbbbbbb]"],
  ["a variable", "os.environ/AZURE_KEY"],
])("a copy of a key follows when the live side has replaced it by %s", (_name, successor) => {
  const old = "[REDACTED:aaaaaaaaaaaaaaaa]";
  const model = (name, key) => `  - model_name: ${name}\n    litellm_params: { model: azure/o3, api_key: "${key}" }\n`;
  const merged = (...texts) => {
    const [base, live, proposed] = texts.map((text) => parse(`model_list:\n${text}`, "pyyaml"));
    return merge({ base, live, proposed }, FORMATS.litellm).text.replace("model_list:\n", "");
  };
  const [first, copy] = [model("first", old), model("copy", old)];
  expect(merged(first, model("first", successor), first + copy)).toBe(
    model("first", successor) + model("copy", successor),
  );

  // While the live config still uses it elsewhere, it has not been retired.
  const second = model("second", old);
  expect(merged(first + second, model("first", successor) + second, first + second + copy)).toBe(
    model("first", successor) + second + copy,
  );
});
