import { credentialsIn, type SecretSpan } from "@/lib/domain/secrets/find-in-text";
import { mergeSpans, splice } from "@/lib/domain/secrets/markers";
import { matchesOf } from "@/lib/domain/secrets/shapes";

const DEEPEST = 64;

const HEADERS = /^(?:request_|response_|http_)?headers$/;
const CREDENTIAL =
  /^(?:(?:proxy_)?authorization|(?:set_)?cookie|password|passwd|secret|(?:aws_)?(?:access_key(?:_id)?|secret(?:_access)?_key|session_token|security_token))$|(?:^|_)(?:api_?key|access_token|refresh_token|client_secret|private_key|password)$/;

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

/** Scrubbing what was scrubbed changes nothing, so that an export can be fed back in. */
export function scrubText(given: string): string {
  const text = storable(given);
  if (text.length < 8) return text;
  const keys = matchesOf(text, KEY_LIKE).map(({ index, 0: key }): SecretSpan => ({
    start: index,
    end: index + key.length,
    reason: "shape",
  }));
  const found = [...keys, ...credentialsIn(text)].filter(
    ({ start, end }) => !/^\[REDACTED\w*\]$/.test(text.slice(start, end)),
  );
  return found.length === 0
    ? text
    : splice(
        text,
        mergeSpans(found).map((span) => ({ ...span, text: placeholderFor(text, span) })),
      );
}

type Field = { name: string; fate: "drop" | "keep" | "[REDACTED]" | "[REDACTED_HEADERS]" };

/** The same few names come in every row. */
const knownFields = new Map<string, Field>();

function judgeField(given: string): Field {
  const plain = given.replace(/(?<=[a-z\d])(?=[A-Z])|[-. ]/g, "_").toLowerCase();
  const fate =
    plain === "jwt_claims"
      ? "drop"
      : HEADERS.test(plain)
        ? "[REDACTED_HEADERS]"
        : CREDENTIAL.test(plain)
          ? "[REDACTED]"
          : "keep";
  const field: Field = { name: scrubText(given), fate };
  if (knownFields.size >= 10_000) knownFields.clear();
  if (given.length < 100 && field.name === given) knownFields.set(given, field);
  return field;
}

/** A copy without credentials, by the names of its fields and the text of its strings, at any depth. */
export function scrubValue(value: unknown, depth = 0): unknown {
  if (typeof value === "string") return scrubText(value);
  // JSON.parse reads 1e999 as infinity, which JSON cannot write.
  if (typeof value === "number") return Number.isFinite(value) ? value : null;
  if (typeof value !== "object" || value === null) return value;
  if (depth >= DEEPEST) return "[TOO_DEEP]";
  if (Array.isArray(value)) return value.map((item) => scrubValue(item, depth + 1));
  let copy: Record<string, unknown> = {};
  for (const given of Object.keys(value)) {
    const inner = (value as Record<string, unknown>)[given];
    const { name, fate } = knownFields.get(given) ?? judgeField(given);
    if (fate === "drop" || inner === undefined) continue;
    const clean = fate === "keep" ? scrubValue(inner, depth + 1) : fate;
    // Assigning to this name would set the prototype.
    if (name === "__proto__") copy = { ...copy, [name]: clean };
    else copy[name] = clean;
  }
  return copy;
}
