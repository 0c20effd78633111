import { amountOf, countOf, elapsed, fieldsOf, isoOf, textOf, unwrapped, type Fields } from "./loose";

const DEEPEST = 32;
const LONGEST_SERVICE = 255;
const STATUS_ERROR = [2, "STATUS_CODE_ERROR"];
const OPERATIONS = new Map([
  ["chat", { type: "chat", endpoint: "/v1/chat/completions" }],
  ["text_completion", { type: "text", endpoint: "/v1/completions" }],
  ["embeddings", { type: "embedding", endpoint: "/v1/embeddings" }],
  ["execute_tool", { type: "tool", endpoint: "" }],
  ["invoke_agent", { type: "agent", endpoint: "" }],
]);

const listOf = (value: unknown): Fields[] => (Array.isArray(value) ? value.map(fieldsOf) : []);

function valueOf(any: Fields, depth: number): unknown {
  if (depth > DEEPEST) return null;
  if (any.arrayValue) return listOf(fieldsOf(any.arrayValue).values).map((item) => valueOf(item, depth + 1));
  if (any.kvlistValue) return attributesOf(fieldsOf(any.kvlistValue).values, depth + 1);
  return any.intValue === undefined
    ? (any.stringValue ?? any.boolValue ?? any.doubleValue ?? null)
    : Number(textOf(any.intValue));
}

function attributesOf(pairs: unknown, depth = 0): Fields {
  return Object.fromEntries(
    listOf(pairs).map(({ key, value }) => [textOf(key) ?? "", valueOf(fieldsOf(value), depth)]),
  );
}

/** Nanoseconds since 1970 have more digits than a number holds, so they are cut as text. */
function millisecondsOf(nanoseconds: unknown): number | undefined {
  const digits = textOf(nanoseconds) ?? "";
  return /^\d{7,20}$/.test(digits) ? Number(digits.slice(0, -3)) / 1000 : undefined;
}

function fromSpan(span: Fields, service: string | undefined): Fields[] {
  const all = attributesOf(span.attributes);
  const ai = (name: string): unknown => all[`gen_ai.${name}`];
  if (!Object.keys(all).some((name) => name.startsWith("gen_ai."))) return [];
  const [traceId, spanId] = [textOf(span.traceId)?.toLowerCase(), textOf(span.spanId)?.toLowerCase()];
  const [start, status] = [millisecondsOf(span.startTimeUnixNano), fieldsOf(span.status)];
  const hasFailed = STATUS_ERROR.some((code) => code === status.code);
  const operation = textOf(ai("operation.name"));
  const { type = operation, endpoint } = OPERATIONS.get(operation ?? "chat") ?? {};
  const others = Object.entries(all).filter(([name]) => !name.startsWith("gen_ai."));
  return [
    {
      request: {
        id: traceId && spanId && `${traceId}-${spanId}`,
        timestamp: isoOf(start),
        endpoint: textOf(all["url.path"]) ?? endpoint,
        model: textOf(ai("request.model") ?? ai("response.model")),
        provider: textOf(ai("provider.name") ?? ai("system")),
        stream: ai("request.stream") === true,
        status_code: countOf(all["http.response.status_code"]) ?? (hasFailed ? 500 : 200),
        error_type: textOf(all["error.type"]),
        error_message: hasFailed ? textOf(status.message) : undefined,
      },
      tokens: {
        request: countOf(ai("usage.input_tokens") ?? ai("usage.prompt_tokens")),
        response: countOf(ai("usage.output_tokens") ?? ai("usage.completion_tokens")),
        cache_read: countOf(ai("usage.cache_read.input_tokens")),
        max_requested: countOf(ai("request.max_tokens")),
      },
      latency_ms: { total: elapsed(start, millisecondsOf(span.endTimeUnixNano)) },
      payload: { request_text: unwrapped(ai("input.messages")), response_text: unwrapped(ai("output.messages")) },
      metadata: {
        conversation_id: textOf(ai("conversation.id")),
        extra_data: { "service.name": service, ...Object.fromEntries(others) },
      },
      cost_usd: amountOf(ai("usage.cost")),
      attributes: {
        log_type: type,
        trace_unique_id: traceId,
        span_name: textOf(span.name),
        foundation_model: textOf(ai("response.model")),
        temperature: amountOf(ai("request.temperature")),
      },
    },
  ];
}

/** The model calls in an OTLP trace export, in its JSON form. Spans without a gen_ai attribute are something else. */
export function fromOtlp(request: unknown): Fields[] {
  return listOf(fieldsOf(request).resourceSpans).flatMap(({ resource, scopeSpans }) => {
    const name = textOf(attributesOf(fieldsOf(resource).attributes)["service.name"]);
    // It is copied into every span's row, so a long one would multiply the size of a body.
    const service = name && name.length <= LONGEST_SERVICE ? name : undefined;
    return listOf(scopeSpans).flatMap(({ spans }) => listOf(spans).flatMap((span) => fromSpan(span, service)));
  });
}
