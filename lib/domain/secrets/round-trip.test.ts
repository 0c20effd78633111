import fc from "fast-check";
import { expect, test } from "vitest";
import { Document, parseDocument, Scalar } from "yaml";
import { Refusal } from "@/lib/domain/errors";
import { dataOf, MemoryApp, SEEDED } from "@/lib/domain/testing/configs";

const CANARY = "Canary7";
const awkward = fc.string({ unit: fc.constantFrom(..."ab1 \n\t\"'\\#:,-{}[]&*!|>%@`é😀"), maxLength: 12 });
const secretText = fc.tuple(awkward, awkward).map(([head, tail]) => `${head}${CANARY}${tail}`);
const token = fc.stringMatching(/^[A-Za-z0-9]{1,12}$/).map((tail) => CANARY + tail);
const style = fc.constantFrom("PLAIN", "QUOTE_SINGLE", "QUOTE_DOUBLE", "BLOCK_LITERAL", "BLOCK_FOLDED");

const field = fc.oneof(
  fc.tuple(fc.constantFrom("api_key", "password", "clientSecret"), secretText),
  fc.tuple(
    fc.constant("api_base"),
    token.map((secret) => `https://user:${secret}@llm.example.com/v1?key=${secret}`),
  ),
  fc.tuple(
    fc.constant("note"),
    fc.tuple(awkward, token, awkward).map(([head, secret, tail]) => `${head} sk-proj-${secret} ${tail}`),
  ),
  fc.tuple(
    fc.constant("file"),
    token.map((secret) => `host: h\nauth:\n  password: ${secret}\n`),
  ),
  fc.tuple(fc.constant("title"), awkward),
);
const item = fc.record({
  fields: fc.uniqueArray(fc.tuple(field, style), { selector: ([[name]]) => name, minLength: 1, maxLength: 4 }),
  isFlow: fc.boolean(),
  comment: fc.option(token),
});
const items = fc.array(item, { minLength: 1, maxLength: 4 });

/** Written by the YAML library in every style, so that the text does not depend on the code under test. */
function yamlOf(list, lineWidth) {
  const document = new Document({ items: [] });
  for (const { fields, isFlow, comment } of list) {
    const map = document.createNode({}, { flow: isFlow });
    for (const [[name, value], type] of fields) {
      // Between braces a marker's brackets need quotes, which is the one case where quoting changes. It has its own test.
      const needsQuotes = isFlow && type === "PLAIN" && ["api_base", "note"].includes(name);
      map.set(name, Object.assign(new Scalar(value), { type: needsQuotes ? "QUOTE_SINGLE" : type }));
    }
    if (comment) map.commentBefore = ` api_key: ${comment}`;
    document.addIn(["items"], map);
  }
  return document.toString({ lineWidth, minContentWidth: 0 });
}

const jsonOf = (list) =>
  JSON.stringify({ items: list.map(({ fields }) => Object.fromEntries(fields.map(([pair]) => pair))) }, null, 1);

/** Asked for a plain scalar that starts with an indicator, the library can write what it cannot read. */
const isReadable = (text) => parseDocument(text).errors.length === 0;

const files = fc.oneof(
  fc.tuple(
    fc.constantFrom("litellm", "generic"),
    fc
      .tuple(items, fc.constantFrom(0, 30, 80))
      .map(([list, width]) => yamlOf(list, width))
      .filter(isReadable),
  ),
  fc.tuple(fc.constantFrom("bifrost", "generic"), items.map(jsonOf)),
);

test("sealing hides every secret, and opening gives the file back byte for byte", () => {
  fc.assert(
    fc.property(files, ([format, text]) => {
      const app = new MemoryApp(format);
      const sealed = app.save(text);
      expect(JSON.stringify([sealed.text, sealed.changes, sealed.sealedValues, [...sealed.places]])).not.toContain(
        CANARY,
      );
      expect(app.deliver()).toBe(text);
    }),
    SEEDED,
  );
});

test("between braces, an unquoted value with a secret inside it comes back in quotes", () => {
  const app = new MemoryApp("generic");
  app.save("cache: {url: redis://app:abc@cache.example.com, password: abc}\n");
  expect(app.deliver()).toBe('cache: {url: "redis://app:abc@cache.example.com", password: abc}\n');
});

test("saving the same file, or its sealed text, changes nothing", () => {
  fc.assert(
    fc.property(files, ([format, text]) => {
      const app = new MemoryApp(format);
      const sealed = app.save(text);
      expect(app.preview(text).text).toBe(sealed.text);
      expect(app.preview(sealed.text).text).toBe(sealed.text);
    }),
    SEEDED,
  );
});

test("a sealed text that is written out in another style still delivers the same data", () => {
  fc.assert(
    fc.property(files, style, fc.constantFrom("block", "flow"), ([, text], defaultStringType, collectionStyle) => {
      const app = new MemoryApp("generic");
      const data = dataOf(app.save(text).text);
      const restyled = new Document(data).toString({
        defaultStringType,
        defaultKeyType: "PLAIN",
        collectionStyle,
        lineWidth: 0,
      });
      fc.pre(isReadable(restyled));
      app.save(restyled);
      expect(dataOf(app.deliver())).toEqual(dataOf(text));
    }),
    SEEDED,
  );
});

test("a damaged file is either delivered with its own data, or refused without quoting a value", () => {
  fc.assert(
    fc.property(files, fc.nat(), fc.nat(5), awkward, ([format, text], position, cut, noise) => {
      const characters = [...text];
      const damaged = characters.toSpliced(position % characters.length, cut, noise).join("");
      const app = new MemoryApp(format);
      try {
        app.save(damaged);
      } catch (error) {
        expect(error).toBeInstanceOf(Refusal);
        expect(error.message).not.toContain(CANARY);
        return;
      }
      expect(dataOf(app.deliver(), format)).toEqual(dataOf(damaged, format));
    }),
    { ...SEEDED, numRuns: 1000 },
  );
});

test("an item in brackets that has to be quoted leaves the other secrets as they were written", () => {
  const app = new MemoryApp();
  const url = "url: postgres://gateway:sample-password@db.example.com/logs\n";
  app.save(`${url}args: [--token=sample-token-1234, -y]\n`);
  expect(app.deliver()).toBe(`${url}args: ["--token=sample-token-1234", -y]\n`);
});
