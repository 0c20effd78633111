import { mergeSpans, splice } from "@/lib/domain/document/markers";
import { credentialsIn, type SecretSpan } from "@/lib/domain/secrets/find-in-text";
import { findMatches } from "@/lib/domain/secrets/shapes";
import { ExactNumber, writeJson } from "./exact-json";
import { judgeFieldName, type FieldAction, type Strictness } from "./field-names";
import { isFields, unwrapped, type Fields } from "./loose";
import type { LogRecord } from "./record";

const MAX_DEPTH = 64;
const MAX_REMEMBERED = 40;

/** A set of headers inside a text, as JSON or as Python prints it. */
const PRINTED_HEADERS = /(headers['"]: ?)\{[^{}]*\}/gi;

/** In a log nobody reviews what was hidden, so these are wider than the shapes that seal a config. */
const KEY_LIKE =
  /(?<![A-Za-z\d])sk-(?:(?:quilr|export)-[\w-]{4,}|[\w-]{16,})|(?<=\bBearer )(?![a-z]{1,15}\b(?![\w.~+/=-]{2}))[\w.~+/=-]{6,}/gi;

function placeholderFor(text: string, { start, reason }: SecretSpan): string {
  if (/(?:Bearer|Basic) $/i.test(text.slice(Math.max(0, start - 7), start))) return "[REDACTED]";
  if (text.startsWith("sk-export-", start)) return "[REDACTED_LOG_EXPORT_KEY]";
  if (text.startsWith("sk-quilr-", start)) return "[REDACTED_QUILR_API_KEY]";
  return reason === "shape" && !text.startsWith("-----", start) ? "[REDACTED_API_KEY]" : "[REDACTED]";
}

/** Postgres can store neither a NUL nor half a surrogate pair. */
export function storable(text: string): string {
  return text.includes("\0") || !text.isWellFormed() ? text.toWellFormed().replaceAll("\0", "\uFFFD") : text;
}

/** The same few models, routes and tags come in every row. Texts with many digits are ids and times, which never recur. */
const knownClean = new Set<string>();

function rememberClean(text: string): string {
  if (knownClean.size >= 10_000) knownClean.clear();
  if (text.length <= MAX_REMEMBERED && !/\d{3}/.test(text)) knownClean.add(text);
  return text;
}

/** Scrubbing what was scrubbed changes nothing, so that an export can be fed back in. */
export function scrubText(given: string): string {
  const text = storable(given);
  if (text.length < 8 || (text.length <= MAX_REMEMBERED && knownClean.has(text))) return text;
  const keys = findMatches(text, KEY_LIKE).map(({ index, 0: key }): SecretSpan => ({
    start: index,
    end: index + key.length,
    reason: "shape",
  }));
  const found = [...keys, ...credentialsIn(text)].filter(
    ({ start, end }) => !/^\[REDACTED\w*\]$/.test(text.slice(start, end)),
  );
  if (found.length === 0) return rememberClean(text);
  return splice(
    text,
    mergeSpans(found).map((span) => ({ ...span, text: placeholderFor(text, span) })),
  );
}

type Field = { name: string } & Record<Strictness, FieldAction>;

/** The same few names come in every row. */
const knownFields = new Map<string, Field>();

function judgeField(given: string): Field {
  const known = knownFields.get(given);
  if (known) return known;
  const field: Field = {
    name: scrubText(given),
    payload: judgeFieldName(given, "payload"),
    metadata: judgeFieldName(given, "metadata"),
  };
  if (knownFields.size >= 10_000) knownFields.clear();
  if (given.length < 100 && field.name === given) knownFields.set(given, field);
  return field;
}

function makePlaceholder(action: FieldAction, value: unknown): string | undefined {
  if (action === "keep") return undefined;
  if (action === "hide headers") return "[REDACTED_HEADERS]";
  const isText = typeof value === "string" || Array.isArray(value);
  return action === "hide" || isText || (action === "hide unless plain" && isFields(value)) ? "[REDACTED]" : undefined;
}

/** Attributes of spans cannot nest, so metadata often comes as text. That is rewritten only if it holds a credential. */
function scrubPrinted(text: string, depth: number): string {
  const inner = unwrapped(text);
  if (typeof inner === "string") return scrubText(text.replace(PRINTED_HEADERS, "$1'[REDACTED_HEADERS]'"));
  const clean = writeJson(scrubValue(inner, "metadata", depth + 1));
  return clean.includes("[TOO_DEEP]") || clean !== writeJson(inner) ? clean : scrubText(text);
}

function scrubFields(value: Fields, strictness: Strictness, depth: number): Fields {
  let copy: Fields = {};
  // As in {"name": "Authorization", "value": …}.
  const label = strictness === "metadata" && "value" in value ? (value.name ?? value.key) : undefined;
  for (const given of Object.keys(value)) {
    const [inner, field] = [value[given], judgeField(given)];
    const action = (given === "value" && typeof label === "string" ? judgeField(label) : field)[strictness];
    if (action === "drop" || inner === undefined) continue;
    const clean = makePlaceholder(action, inner) ?? scrubValue(inner, strictness, depth + 1);
    // Assigning to this name would set the prototype.
    if (field.name === "__proto__") copy = { ...copy, [field.name]: clean };
    else copy[field.name] = clean;
  }
  return copy;
}

/** Headers also come as pairs, as in ["x-api-key", …]. A list of two fields' names has no capital or digit in its second. */
function isCredentialPair(value: unknown): value is [string, string] {
  if (!Array.isArray(value) || value.length !== 2) return false;
  const [name, text] = value as unknown[];
  if (typeof name !== "string" || typeof text !== "string" || !/^[\w-]{1,64}$/.test(name)) return false;
  return /[^a-z_-]/.test(text) && judgeField(name).metadata.startsWith("hide");
}

/** A copy without credentials, by the names of its fields and the text of its strings, at any depth. */
export function scrubValue(value: unknown, strictness: Strictness = "payload", depth = 0): unknown {
  if (typeof value === "string") return strictness === "metadata" ? scrubPrinted(value, depth) : scrubText(value);
  // Protobuf has infinities, which JSON cannot write.
  if (typeof value === "number") return Number.isFinite(value) ? value : null;
  if (typeof value !== "object" || value === null || value instanceof ExactNumber) return value;
  if (depth >= MAX_DEPTH) return "[TOO_DEEP]";
  if (strictness === "metadata" && isCredentialPair(value)) return [value[0], "[REDACTED]"];
  if (Array.isArray(value)) return value.map((item) => scrubValue(item, strictness, depth + 1));
  return scrubFields(value as Fields, strictness, depth);
}

export function scrubRecord({ metadata, guardrails, telemetry, ...rest }: LogRecord): LogRecord {
  const around = scrubValue({ metadata, guardrails, telemetry }, "metadata");
  return Object.assign(scrubValue(rest) as LogRecord, around);
}
