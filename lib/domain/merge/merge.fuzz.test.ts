import { isDeepStrictEqual as isEqual } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { toJson } from "@/lib/domain/document/tree";
import { FORMATS } from "@/lib/domain/formats/formats";
import { findRisks } from "@/lib/domain/risks/find-risks";
import { MemoryApp, read } from "@/lib/domain/testing/configs";
import { CANARY, fuzzed, outcomeOf, PATIENT } from "@/lib/domain/testing/fuzz";
import { configEdits, edited, planted, samples } from "@/testing/mutated-configs";
import { merge } from "./merge";
import { SIDES } from "./merge-data";

const isMap = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const field = (value, name) => (isMap(value) && Object.hasOwn(value, name) ? value[name] : undefined);

/** The rules of a three-way merge, said again on plain data. `side` is what was chosen at every conflict. */
function expectMerged(result, { base, live, proposed }, side) {
  if (isEqual(base, proposed) || isEqual(live, proposed)) return expect(result).toEqual(live);
  if (isEqual(base, live)) return expect(result).toEqual(proposed);
  if (isMap(live) && isMap(proposed)) {
    for (const name of Object.keys({ ...live, ...proposed, ...result })) {
      const versions = { base: field(base, name), live: field(live, name), proposed: field(proposed, name) };
      expectMerged(field(result, name), versions, side);
    }
  } else if (Array.isArray(live) && Array.isArray(proposed)) {
    const has = (list, item) => list.some((other) => isEqual(item, other));
    expect(result).toEqual(expect.arrayContaining(live.filter((item) => has(proposed, item))));
  } else expect(result).toEqual({ live, proposed }[side]);
}

test("two mutations of a config are judged, and merge into a text that holds both", PATIENT, async () => {
  await fc.assert(
    fc.asyncProperty(samples, configEdits, configEdits, fc.constantFrom(...SIDES), async (sample, one, other, side) => {
      const format = FORMATS[sample.format];
      const { document: base, text } = new MemoryApp(sample.format).save(planted(sample.text));
      // Only parsed, because a stored version need not have the shape that today's rules ask for.
      const sideOf = async (edits) =>
        (await outcomeOf(() => read(edited({ ...sample, text }, edits), sample.format))).value ?? base;
      const versions = { base, live: await sideOf(one), proposed: await sideOf(other) };
      const risks = [findRisks(versions.live, versions.proposed, format), findRisks(versions.proposed, base, format)];

      const first = merge(versions, format);
      const choices = Object.fromEntries([{ path: "" }, ...(first.conflicts ?? [])].map(({ path }) => [path, side]));
      const settled = first.conflicts ? merge(versions, format, choices) : first;
      expect(settled.conflicts).toBeUndefined();
      const result = toJson(read(settled.text, sample.format).root);
      const isWholeFile = merge(versions, format, { ...choices, "": undefined }).conflicts !== undefined;
      const data = Object.fromEntries(Object.entries(versions).map(([name, { root }]) => [name, toJson(root)]));
      if (isWholeFile) expect(settled.text).toBe(versions[side].text);
      else expectMerged(result, data, side);
      expect(JSON.stringify([risks, first, settled])).not.toContain(CANARY);
    }),
    fuzzed(60),
  );
});

test("thousands of fields that would have to be patched in one by one are a conflict of the whole file", () => {
  const adding = (prefix) =>
    read(JSON.stringify(Object.fromEntries(Array.from({ length: 3000 }, (_, at) => [prefix + at, at])), null, 2));
  const versions = { base: read('{\n  "a": 1\n}'), live: adding("live"), proposed: adding("proposed") };
  expect(merge(versions, FORMATS.generic).conflicts).toMatchObject([{ path: "" }]);
});
