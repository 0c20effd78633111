import fc from "fast-check";
import { expect, test } from "vitest";
import { awkwardText, fuzzed, mutatedText, PATIENT } from "@/lib/domain/testing/fuzz";
import { parse } from "./parse";
import { isWithinAny, parsePattern } from "./path-patterns";
import { PathWriter, toPlace } from "./paths";
import { textAt } from "./tree";
import { forEachScalar, lineage } from "./walk";

const name = fc.oneof(awkwardText, fc.constantFrom("main", "main#2", "0", "1", "*", "a.b", '"a"', "a]"));
const { tree } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.constant(1), tie("tree")),
  item: fc.oneof(
    tie("value"),
    fc.record({ name, value: tie("value") }),
    fc.record({ name: fc.constantFrom("main", "7", "a]") }),
  ),
  tree: fc.oneof(
    fc.array(tie("item"), { maxLength: 4 }),
    fc.array(fc.tuple(name, tie("value")), { maxLength: 3 }).map(Object.fromEntries),
  ),
}));

function valuesOf(data) {
  const locations = [];
  forEachScalar(parse(JSON.stringify(data), "json"), (location) => location.isKey || locations.push(location));
  return locations;
}

const newWriter = () => new PathWriter((item) => textAt(item, "name"));

test("a written path or place parses back to a pattern that finds its value", PATIENT, () => {
  fc.assert(
    fc.property(tree, (data) => {
      const [locations, writer] = [valuesOf(data), newWriter()];
      expect(new Set(locations.map((location) => writer.pathOf(location))).size).toBe(locations.length);
      for (const location of locations) {
        for (const path of [writer.pathOf(location), toPlace(location)]) {
          const pattern = parsePattern(path);
          expect(pattern, path).toHaveLength(lineage(location).length);
          expect(isWithinAny(location, [pattern], writer), path).toBe(true);
        }
      }
    }),
    fuzzed(),
  );
});

test("any text is a pattern that can be matched, or none", PATIENT, () => {
  const written = fc.constantFrom("model_list[*].litellm_params.*", 'a["b\\u0041\\n"][main#2].c', '["a]"#2][0]');
  const locations = valuesOf({ a: [{ name: "main", c: 1 }] });
  fc.assert(
    fc.property(fc.oneof(mutatedText(written), awkwardText), (text) => {
      const pattern = parsePattern(text);
      if (!pattern) return;
      expect(pattern).not.toHaveLength(0);
      for (const location of locations) isWithinAny(location, [pattern], newWriter());
    }),
    fuzzed(),
  );
});

test.each([
  ["a name with DEL", { "a\u007F": 1 }, '["a\\u007f"]'],
  ["a repeated identity with a bracket", [{ name: "a]" }, { name: "a]" }], '["a]"#2].name'],
])("the path to %s parses back", (_name, data, path) => {
  const [location, writer] = [valuesOf(data).at(-1), newWriter()];
  expect(writer.pathOf(location)).toBe(path);
  expect(isWithinAny(location, [parsePattern(path)], writer)).toBe(true);
});
