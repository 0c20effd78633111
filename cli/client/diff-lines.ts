import { sentenceCase } from "@/lib/client/wording";
import type { Diff } from "@/lib/contracts/configs";
import { displayRows } from "@/lib/domain/diff/display-rows";
import type { Change } from "@/lib/domain/diff/field-diff";
import { textDiff } from "@/lib/domain/diff/text-diff";
import { findMarkers, replaceMarkers } from "@/lib/domain/document/markers";
import type { Json } from "@/lib/domain/document/tree";
import type { Finding } from "@/lib/domain/findings/finding";
import { paint, printable } from "./output";

const MAX_VALUE_LENGTH = 100;
const LINE_STYLES = {
  added: { sign: "+", colour: "green" },
  removed: { sign: "-", colour: "red" },
  updated: { sign: "~", colour: "yellow" },
  unchanged: { sign: " ", colour: "dim" },
} as const;

const RISK_COLOURS = { high: "red", medium: "yellow", low: "dim" } as const;

/** With an older side to compare with, each finding says whether it is new. */
export function findingLines(findings: Finding[], { marksNew = false } = {}): string[] {
  return findings.map(({ severity, line, path, message, new: isNew }) => {
    const kind = marksNew ? `${isNew ? "New" : "Existing"} ${severity}` : sentenceCase(severity);
    const colour = marksNew && !isNew ? "dim" : severity === "error" ? "red" : "yellow";
    return `${paint(colour, `${kind}, line ${line}${path && `, ${path}`}:`)} ${printable(message)}`;
  });
}

/** The findings, the risks, the changed fields, and then the changed lines. Markers are random, so they are shown only as the live one or another. */
export function diffLines(
  { changes, risks, findings = [], policies = [] }: Diff,
  before: string,
  after: string,
): string[] {
  const known = new Set(findMarkers(before).map(({ id }) => id));
  const mask = (text: string): string =>
    replaceMarkers(text, (id) => (known.has(id) ? "[secret]" : "[another secret]"));
  const brief = (value: Json): string => {
    const text = mask(JSON.stringify(value));
    return text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;
  };
  function fieldLine({ type, path, before: old, after: next }: Change): string {
    const { sign, colour } = LINE_STYLES[type];
    const values = type === "updated" ? `${brief(old)} -> ${brief(next)}` : brief(type === "added" ? next : old);
    return `${paint(colour, `${sign} ${path || "(the whole file)"}`)}: ${printable(values)}`;
  }

  const text = displayRows(textDiff(before, after), true, new Set()).map((display) => {
    if ("foldedCount" in display) return paint("dim", `${" ".repeat(8)}… ${display.foldedCount} unchanged lines`);
    const { number = 0, text: line = "" } = display.row[display.only ?? "next"] ?? {};
    const { sign, colour } = LINE_STYLES[display.only === "old" ? "removed" : display.only ? "added" : "unchanged"];
    return paint(colour, `${String(number).padStart(5)} ${sign} ${mask(line)}`);
  });
  return [
    ...findingLines(findings, { marksNew: true }),
    ...risks.map(({ severity = "high", message, path }) =>
      paint(RISK_COLOURS[severity], `! ${message} (${path}) [${severity}]`),
    ),
    ...policies.map(({ policy, effect, message, remedy }) =>
      paint(effect === "auto_approve" ? "green" : "yellow", printable(`policy ${policy}: ${message} ${remedy}`)),
    ),
    ...(risks.length + findings.length + policies.length > 0 ? [""] : []),
    ...(changes.length > 0 ? changes.map(fieldLine) : ["No field changes: only comments, spelling or layout differ."]),
    "",
    ...text,
  ];
}
