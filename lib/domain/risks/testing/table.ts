import { expect, test } from "vitest";
import { FORMATS } from "@/lib/domain/formats/formats";
import { findRisks } from "@/lib/domain/risks/find-risks";
import { MemoryApp } from "@/lib/domain/testing/configs";

/** An edit of the sealed text. */
export const swap = (from, to) => (text) => text.replace(from, to);

/** An edit of the sealed data, for formats that are stored as JSON. */
export const change = (edit) => (text) => {
  const data = JSON.parse(text);
  edit(data);
  return JSON.stringify(data, null, 2);
};

export const both =
  (...edits) =>
  (text) =>
    edits.reduce((edited, edit) => edit(edited), text);

/** An edit that starts from another config than the table's own. */
export const from = (setUp, edit) => Object.assign((text) => edit(text), { setUp });

export function risksOf(format, text, edit) {
  const app = new MemoryApp(format);
  app.save(edit.setUp?.(text) ?? text);
  const { document, newSecrets, changed } = app.preview(edit(app.live.text));
  expect(changed, "The edit must change something").toBe(true);
  return findRisks(app.live, document, FORMATS[format], newSecrets);
}

/** A model-labelled table. A row is a name, an edit, and all of its risks, each as "code path: sentence". */
export function table(format, config, rows) {
  const text = typeof config === "string" ? config : JSON.stringify(config, null, 2);
  for (const [name, edit, ...expected] of rows) {
    test(`${expected.length > 0 ? "risky" : "harmless"}: ${name}`, () => {
      const found = risksOf(format, text, edit).map(({ code, path, message }) => `${code} ${path}: ${message}`);
      expect(found).toEqual(expected);
    });
  }
}

/**
 * A model-labelled table of single settings. A row is a code, a text and another text, which `wrap` makes into configs.
 * With `>`, going from the first to the second has exactly the row's risks and going back has none.
 * With `=`, both ways have them. With `to`, the way back is not tried.
 */
export function settings(format, title, wrap, rows) {
  const codes = (before, after) =>
    [...new Set(risksOf(format, wrap(before), () => wrap(after)).map(({ code }) => code))].sort().join(" ");
  for (const [expected, before, direction, after] of rows) {
    test(`${title}: ${before || "nothing"} ${direction} ${after || "nothing"}`, () => {
      expect(codes(before, after)).toBe(expected);
      if (direction !== "to") expect(codes(after, before)).toBe(direction === "=" ? expected : "");
    });
  }
}
