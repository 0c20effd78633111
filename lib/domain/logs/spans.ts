import { readNumber } from "./exact-json";
import { asFields, asText, type Fields } from "./loose";

const MAX_DEPTH = 32;
const MAX_SERVICE_LENGTH = 255;

export type Span = {
  traceId?: string;
  spanId?: string;
  parentId?: string;
  name: string;
  isServer: boolean;
  hasErrorStatus: boolean;
  statusMessage?: string;
  /** In milliseconds since 1970. */
  start?: number;
  end?: number;
  service?: string;
  isFromBifrost: boolean;
  attributes: Fields;
};

const asList = (value: unknown): Fields[] => (Array.isArray(value) ? value.map(asFields) : []);

function readValue(any: Fields, depth: number): unknown {
  if (depth > MAX_DEPTH) return null;
  if (any.arrayValue) return asList(asFields(any.arrayValue).values).map((item) => readValue(item, depth + 1));
  if (any.kvlistValue) return readAttributes(asFields(any.kvlistValue).values, depth + 1);
  return any.intValue === undefined
    ? (any.stringValue ?? any.boolValue ?? any.doubleValue ?? null)
    : readNumber(asText(any.intValue) ?? "NaN");
}

function readAttributes(pairs: unknown, depth = 0): Fields {
  return Object.fromEntries(
    asList(pairs).map(({ key, value }) => [asText(key) ?? "", readValue(asFields(value), depth)]),
  );
}

/** Nanoseconds since 1970 have more digits than a number holds, so they are cut as text. */
function readTime(nanoseconds: unknown): number | undefined {
  const digits = asText(nanoseconds) ?? "";
  return /^\d{7,20}$/.test(digits) ? Number(digits.slice(0, -3)) / 1000 : undefined;
}

function readSpan(span: Fields, resource: Fields): Span {
  const status = asFields(span.status);
  const name = asText(span.name) ?? "";
  const service = asText(resource["service.name"]);
  return {
    traceId: asText(span.traceId)?.toLowerCase(),
    spanId: asText(span.spanId)?.toLowerCase(),
    parentId: asText(span.parentSpanId)?.toLowerCase(),
    name,
    isServer: span.kind === 2 || span.kind === "SPAN_KIND_SERVER",
    hasErrorStatus: status.code === 2 || status.code === "STATUS_CODE_ERROR",
    statusMessage: asText(status.message),
    start: readTime(span.startTimeUnixNano),
    end: readTime(span.endTimeUnixNano),
    // It is copied into every span's row, so a long one would multiply the size of a body.
    service: service && service.length <= MAX_SERVICE_LENGTH ? service : undefined,
    isFromBifrost:
      [service, resource["telemetry.sdk.name"]].includes("bifrost") || /^(?:llm\.call|retry\.attempt\.\d+)$/.test(name),
    attributes: readAttributes(span.attributes),
  };
}

/** The spans of an OTLP trace export in its JSON form. */
export function readSpans(request: unknown): Span[] {
  return asList(asFields(request).resourceSpans).flatMap(({ resource, scopeSpans }) => {
    const about = readAttributes(asFields(resource).attributes);
    return asList(scopeSpans).flatMap(({ spans }) => asList(spans).map((span) => readSpan(span, about)));
  });
}
