import type { Field } from "@/lib/domain/document/field";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { replaceMarkers } from "@/lib/domain/document/markers";

export const FINDING_SEVERITIES = ["error", "warning"] as const;
export type FindingSeverity = (typeof FINDING_SEVERITIES)[number];

export const FINDING_CODES = [
  "missing_field",
  "misspelt_key",
  "misplaced_key",
  "duplicate_key",
  "unknown_value",
  "wrong_type",
  "dangling_name",
  "duplicate_name",
  "invalid_address",
  "invalid_pattern",
  "invalid_weight",
  "foreign_reference",
  "open_proxy",
  "no_effect",
  "unreadable_config",
] as const;
export type FindingCode = (typeof FINDING_CODES)[number];

/** Says that a config will not do what its author meant: what the gateway will do instead, and how to mend it. */
export type Finding = {
  severity: FindingSeverity;
  code: FindingCode;
  path: string;
  line: number;
  message: string;
  /** False when the older side of the diff has it too. */
  new: boolean;
};

/** A finding as a check reports it, before it has a path and a line. */
export type Fault = Pick<Finding, "severity" | "code" | "message"> & { at: Field; offset?: number };

export type Faults = Generator<Fault, void>;

/** Reads a sealed config from its root. It must cope with any shape, and take time linear in the config's size. */
export type Check = (config: Field) => Iterable<Fault>;

export interface CheckedFormat extends DocumentFormat {
  /** Look for what the gateway will not do as its author meant. */
  checks: Check[];
}

/** The gateway certainly will not start, or will drop the item. */
export function error(code: FindingCode, at: Field, message: string): Fault {
  return { severity: "error", code, at, message };
}

/** That is likely, or depends on what the file cannot show. */
export function warning(code: FindingCode, at: Field, message: string): Fault {
  return { severity: "warning", code, at, message };
}

const MAX_QUOTED_LENGTH = 80;

/** A name from the config, as it stands in a message. */
export function quote(name: string): string {
  const shown = replaceMarkers(name, () => "…").replace(/[\p{Cc}`]/gu, " ");
  return `\`${shown.length > MAX_QUOTED_LENGTH ? `${shown.slice(0, MAX_QUOTED_LENGTH)}…` : shown}\``.toWellFormed();
}

export const quoteName = (field: Field): string => quote(field.name ?? "");

/** "`a`, `b` or `c`" */
export function quoteChoices(names: Iterable<string>): string {
  const quoted = [...names].map(quote);
  return quoted.length > 1 ? `${quoted.slice(0, -1).join(", ")} or ${quoted.at(-1)}` : (quoted[0] ?? "");
}

const TYPE_NAMES: Partial<Record<string, string>> = {
  integer: "a whole number",
  number: "a number",
  boolean: "`true` or `false`",
  map: "a mapping",
  list: "a list",
};

/** The start of a sentence about a value of the wrong type in a JSON config. */
export function expectedType(field: Field, type: string): string {
  const name = field.name === undefined ? `Each item of ${quote(field.parent?.name ?? "")}` : quote(field.name);
  return `${name} must be ${TYPE_NAMES[type] ?? "text in quotes"}`;
}

export function isNewError(finding: Finding): boolean {
  return finding.new && finding.severity === "error";
}
