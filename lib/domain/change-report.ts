import { escapeFormula } from "./csv";
import type { Change } from "./diff/field-diff";
import { listLeafChanges } from "./leaf-changes";
import type { DocumentFormat } from "./document/format";
import { hasMarker, replaceMarkers } from "./document/markers";
import { isWithin } from "./document/paths";
import type { Json } from "./document/tree";
import type { Risk } from "./risks/risk";

export const REPORT_COLUMNS = [
  ...["time", "app", "version", "operation", "path", "type", "before", "after"],
  ...["actor", "requester", "approvers", "message", "risks"],
] as const;

export type ReportedVersion = {
  time: string;
  app: string;
  version: number | null;
  operation: string;
  actor: string;
  requester: string | null;
  approvers: string[];
  message: string | null;
  risks: Risk[];
};

export type ReportRow = Omit<ReportedVersion, "risks"> & Omit<Change, "secret"> & { risks: string[] };

/** Tests for a text in a change's path, in any case. */
export function pathHas(text = ""): (change: Change) => boolean {
  const wanted = text.toLowerCase();
  return ({ path }) => path.toLowerCase().includes(wanted);
}

/** The changes whose path has this text in it. Of any other change, the fields inside it whose paths do. */
export function searchChanges(changes: Change[], format: DocumentFormat, text?: string): Change[] {
  const matches = pathHas(text);
  return changes.flatMap((change) => (matches(change) ? [change] : listLeafChanges(change, format).filter(matches)));
}

const dropMarkers = (text: string): string => replaceMarkers(text, () => "");

function emptySecrets(value: Json): Json {
  if (typeof value === "string") return dropMarkers(value);
  if (Array.isArray(value)) return value.map(emptySecrets);
  if (value === null || typeof value !== "object") return value;
  // Names that are secrets are numbered, because empty ones would overwrite each other.
  return Object.fromEntries(
    Object.entries(value).map(([name, inner], index) => [
      replaceMarkers(name, () => `(secret ${index + 1})`),
      emptySecrets(inner),
    ]),
  );
}

/** Where a field is secret on one side only, the other side may be that secret from before it was sealed. */
function reportedValue(value: Json, isSecret: boolean): Json {
  return isSecret && value !== null && !hasMarker(value) ? "" : emptySecrets(value);
}

/** A risk goes with the fields that it is about. One that names no changed field goes with them all. */
export function toReportRows(version: ReportedVersion, changes: Change[], reported: Change[]): ReportRow[] {
  const concerns = (risk: Risk, { path }: Change): boolean => isWithin(risk.path, path) || isWithin(path, risk.path);
  const general = version.risks.filter((risk) => !changes.some((change) => concerns(risk, change)));
  return reported.map((change) => {
    const risks = version.risks.filter((risk) => general.includes(risk) || concerns(risk, change));
    return {
      ...version,
      path: replaceMarkers(change.path, () => "(secret)"),
      type: change.type,
      before: reportedValue(change.before, change.secret),
      after: reportedValue(change.after, change.secret),
      risks: [...new Set(risks.map(({ code }) => code))],
    };
  });
}

function toCell(value: Json): string {
  if (typeof value === "string") return escapeFormula(value);
  return value === null ? "" : JSON.stringify(value);
}

export function reportCells(row: ReportRow): string[] {
  const flat = { ...row, approvers: row.approvers.join("; "), risks: row.risks.join("; ") };
  return REPORT_COLUMNS.map((column) => toCell(flat[column]));
}
