import fc from "fast-check";
import { expect, test } from "vitest";
import { textDiff } from "@/lib/domain/diff/text-diff";
import { canonicalText } from "@/lib/domain/document/canonical";
import { FORMATS } from "@/lib/domain/formats/formats";
import { FORMAT_NAMES } from "@/lib/domain/formats/names";
import { findRisks } from "@/lib/domain/risks/find-risks";
import { dataOf, MemoryApp, read, refusalFrom } from "@/lib/domain/testing/configs";
import {
  awkwardText,
  CANARY,
  fuzzed,
  outcomeOf,
  PATIENT,
  PLANTED_KEY,
  textEdits,
  withTextEdits,
} from "@/lib/domain/testing/fuzz";
import { configEdits, edited, planted, samples } from "@/testing/mutated-configs";

/** A canonical format sorts what has no order. */
const meaningOf = (text, format) =>
  FORMATS[format].isCanonical
    ? canonicalText(read(text, format), FORMATS[format])
    : JSON.stringify(dataOf(text, format));

/** Saves the text over whatever is live, and checks all that a reviewer and the gateway would get. */
async function checkSaving(app, text) {
  const [before, { format }] = [app.live, app];
  const { value: sealed, refusal } = await outcomeOf(() => app.save(text));
  expect(JSON.stringify(refusal ?? ""), text).not.toContain(CANARY);
  if (!sealed) return false;
  const risks = findRisks(before, sealed.document, FORMATS[format], sealed.newSecrets);
  const lines = textDiff(before?.text ?? "", sealed.text);
  const shown = [sealed.text, sealed.changes, sealed.warnings, sealed.sealedValues, [...sealed.places], risks, lines];
  expect(JSON.stringify(shown), text).not.toContain(CANARY);

  expect(meaningOf(app.deliver(), format), text).toBe(meaningOf(text, format));
  return true;
}

test("a mutated config is refused or sealed, shows no key, and opens to the same data", PATIENT, async () => {
  const accepted = new Set();
  await fc.assert(
    fc.asyncProperty(samples, configEdits, async (sample, edits) => {
      const app = new MemoryApp(sample.format);
      app.save(planted(sample.text));
      if (await checkSaving(app, planted(edited(sample, edits)))) accepted.add(sample.format);
    }),
    fuzzed(80),
  );
  expect(accepted).toEqual(new Set(FORMAT_NAMES));
});

test("markers that are moved, copied, cut or made up are refused or delivered", PATIENT, async () => {
  await fc.assert(
    fc.asyncProperty(samples, configEdits, async ({ format, text }, edits) => {
      const app = new MemoryApp(format);
      const before = app.save(planted(text));
      const moved = edited({ format, text: before.text }, edits);
      const { value: sealed, refusal } = await outcomeOf(() => app.save(moved));
      const risks = sealed && findRisks(before.document, sealed.document, FORMATS[format], sealed.newSecrets);
      expect(JSON.stringify([refusal, sealed?.text, sealed?.changes, risks]), moved).not.toContain(CANARY);
      if (sealed) expect(app.deliver(), moved).toBeTypeOf("string");
    }),
    fuzzed(80),
  );
});

test("any text is refused or sealed in any format", PATIENT, async () => {
  const around = fc.array(awkwardText, { minLength: 2, maxLength: 3 }).map((parts) => parts.join("§"));
  const texts = fc.oneof(
    around,
    around.map((text) => `password: ${text}`),
    awkwardText.map((text) => `password: ${text.slice(0, 2)}§`),
    around.map((text) => JSON.stringify({ note: text.replaceAll("§", " §") })),
    fc.tuple(samples, textEdits).map(([{ text }, edits]) => withTextEdits(text, edits)),
  );
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...FORMAT_NAMES), texts, async (format, text) => {
      await checkSaving(new MemoryApp(format), planted(text));
    }),
    fuzzed(200),
  );
});

test.each([
  ["a password that reads as an anchor", `password: &${CANARY}`],
  ["a password that reads as a tag", `password: !${CANARY}`],
  ["a key as an anchor", `note: &${PLANTED_KEY} text`],
  ["a key in a directive", `%NOTE ${PLANTED_KEY}\n---\na: 1`],
])("%s is refused, because it cannot be sealed", (_name, text) => {
  const { details } = refusalFrom(() => new MemoryApp().save(text));
  expect(details).toEqual([{ line: 1, message: expect.stringContaining("Put a secret in quotes") }]);
});

test("anchors and tags that hide no secret are accepted", () => {
  const text = "ports: !reset\nempty: &empty\npassword: !!null\ntoken: &token !vault abc\n";
  const app = new MemoryApp();
  app.save(text);
  expect(app.deliver()).toBe(text);
});

test("the risks of a value with thousands of keys, beside a very long host, are found", () => {
  const app = new MemoryApp();
  const note = Array.from({ length: 3000 }, (_, at) => `${PLANTED_KEY}${at}`).join(" ");
  const before = app.save(JSON.stringify({ url: `https://${"a".repeat(200_000)}`, note }));
  const after = app.preview(before.text.replace("https://", "https://b"));
  const risks = findRisks(before.document, after.document, FORMATS.generic);
  expect(risks.map(({ code }) => code)).toEqual(["secret_redirected", "new_host"]);
});
