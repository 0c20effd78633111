import fc from "fast-check";
import { expect, test } from "vitest";
import { FORMATS } from "@/lib/domain/formats/formats";
import { findRisks } from "@/lib/domain/risks/find-risks";
import { MemoryApp, read } from "@/lib/domain/testing/configs";
import { CANARY, fuzzed, outcomeOf, PATIENT } from "@/lib/domain/testing/fuzz";
import { configEdits, edited, planted, samples } from "@/testing/mutated-configs";
import { merge } from "./merge";
import { SIDES } from "./merge-data";

test("two mutations of a config are judged, and merge into a text that parses or into conflicts", PATIENT, async () => {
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
      read(settled.text, sample.format);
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
