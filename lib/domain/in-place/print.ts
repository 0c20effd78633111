import { quoted } from "@/lib/domain/secrets/rewrite";

/** A value whose scalars and field names are already spelled. */
export type Spelled = string | Spelled[] | Map<string, Spelled>;

const PLAIN = /^[A-Za-z][\w./@-]*(?::[\w./@-]+)*$|^\d+(?:[smhdw]|mo)$/;
/** Some YAML reader takes each of these for a switch or for null. */
const KEYWORD = /^(?:y|n|yes|no|on|off|true|false|null)$/i;

/** Text goes without quotes only where every YAML reader takes it for text. */
export function spellText(text: string): string {
  return PLAIN.test(text) && !KEYWORD.test(text) ? text : quoted(text);
}

export const indent = (lines: string[], by: string): string[] => lines.map((line) => by + line);

/** A list of single values is short enough for one line. */
export function fitsOneLine(value: Spelled): boolean {
  if (typeof value === "string") return true;
  return Array.isArray(value) ? value.every((item) => typeof item === "string") : value.size === 0;
}

/** With `step` a mapping takes a line for each field, indented by that much. */
export function printInBrackets(value: Spelled, step?: string): string {
  // These characters end a plain value inside brackets.
  if (typeof value === "string") return /^[^"'].*[,?[\]{}]/.test(value) ? quoted(value) : value;
  const parts = Array.isArray(value)
    ? value.map((item) => printInBrackets(item, step))
    : [...value].map(([name, inner]) => `${printInBrackets(name)}: ${printInBrackets(inner, step)}`);
  const body =
    step && !fitsOneLine(value) ? `\n${indent(parts.join(",\n").split("\n"), step).join("\n")}\n` : parts.join(", ");
  return Array.isArray(value) ? `[${body}]` : `{${body}}`;
}

export const printInline = (value: Spelled): string => (typeof value === "string" ? value : printInBrackets(value));

export function printItem(item: Spelled): string[] {
  const [first, ...rest] = fitsOneLine(item) ? [printInline(item)] : printBlock(item);
  return [`- ${first}`, ...indent(rest, "  ")];
}

export function printBlock(value: Spelled): string[] {
  if (typeof value === "string") return [value];
  if (Array.isArray(value)) return value.flatMap(printItem);
  return [...value].flatMap(([name, inner]) =>
    fitsOneLine(inner) ? [`${name}: ${printInline(inner)}`] : [`${name}:`, ...indent(printBlock(inner), "  ")],
  );
}
