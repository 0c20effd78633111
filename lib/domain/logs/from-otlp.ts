import { callId, lastMessageText, type Digest } from "./call-id";
import { asAmount, asCount, elapsed, asFields, httpStatus, toIsoTime, shortText, asText, type Fields } from "./loose";
import { attemptsAmong } from "./span-attempts";
import { SpanAttributes } from "./span-attributes";
import { readSpans, type Span } from "./spans";

const OPERATIONS = [
  { names: /^(?:chat|a?completion$|LLM$)/, type: "chat", endpoint: "/v1/chat/completions" },
  { names: /^a?text_completion/, type: "text", endpoint: "/v1/completions" },
  { names: /^a?embedding/i, type: "embedding", endpoint: "/v1/embeddings" },
  { names: /^a?responses/, type: "response", endpoint: "/v1/responses" },
];

const usage = (...names: string[]): string[] => names.map((name) => `gen_ai.usage.${name}`);

/** Each under the names of OpenTelemetry, then of the gateways, then of OpenInference. */
const TOKENS = {
  request: [...usage("input_tokens", "prompt_tokens"), "llm.token_count.prompt"],
  response: [...usage("output_tokens", "completion_tokens"), "llm.token_count.completion"],
  cache_read: [
    ...usage("cache_read.input_tokens", "cache_read_input_tokens", "prompt_token_details.cached_read_tokens"),
    "llm.token_count.prompt_details.cache_read",
  ],
  cache_write: [
    ...usage("cache_write.input_tokens", "cache_creation.input_tokens", "cache_creation_input_tokens"),
    ...usage("prompt_token_details.cached_write_tokens"),
    "llm.token_count.prompt_details.cache_write",
  ],
  reasoning: [
    ...usage("reasoning.output_tokens", "reasoning_tokens", "completion_token_details.reasoning_tokens"),
    "llm.token_count.completion_details.reasoning",
  ],
};
const COST = ["gen_ai.usage.cost", "agw.ai.usage.cost.total", "gen_ai.cost.total_cost", "llm.cost.total"];
const STATUS = ["http.response.status_code", "http.status_code", "http.status", "status_code"];
const ERROR_CODE = ["error.code", "gen_ai.error.code", "error.type"];

function readOutcome(span: Span, given: SpanAttributes): Fields {
  const statusIn = (names: string[]): number[] => names.flatMap((name) => httpStatus(span.attributes[name]) ?? []);
  const type = shortText(given.take("error.type", "gen_ai.error.type"));
  const [answered = 200] = statusIn(STATUS);
  if (answered < 400 && !span.hasErrorStatus && type === undefined) return { status_code: answered };
  return {
    // A stream that breaks has already been answered with 200.
    status_code: [answered, ...statusIn(ERROR_CODE)].find((code) => code >= 400) ?? 500,
    error_type: type,
    // Bifrost's own status message is always "request failed".
    error_message: asText(given.take("error.message", "gen_ai.error", "error")) ?? span.statusMessage,
  };
}

function firstResponse(given: SpanAttributes): number | undefined {
  const seconds = asAmount(given.take("gen_ai.response.time_to_first_chunk", "agw.ai.time_to_first_token"));
  if (seconds !== undefined) return elapsed(0, seconds * 1000);
  const nanoseconds = asAmount(given.take("gen_ai.response.time_to_first_token"));
  return nanoseconds && elapsed(0, nanoseconds / 1e6);
}

function readPayload(given: SpanAttributes): Fields {
  return {
    request_text:
      given.takeJson("gen_ai.input.messages") ??
      given.takeList("llm.input_messages") ??
      given.takeList("gen_ai.prompt") ??
      given.takeJson("gen_ai.prompt", "gen_ai.input.text", "input.value"),
    response_text:
      given.takeJson("gen_ai.output.messages") ??
      given.takeList("llm.output_messages") ??
      given.takeList("gen_ai.completion") ??
      given.takeJson("gen_ai.completion", "output.value"),
  };
}

function fromSpan(span: Span, digest: Digest): Fields {
  const { traceId, spanId, start, attributes: all } = span;
  const given = new SpanAttributes(all);
  const parameters = asFields(new SpanAttributes(all).takeJson("llm.invocation_parameters"));
  const operation = shortText(given.take("gen_ai.operation.name", "request.type", "openinference.span.kind"));
  const { type = operation, endpoint } = OPERATIONS.find(({ names }) => names.test(operation ?? "chat")) ?? {};
  const asked = shortText(given.take("gen_ai.request.model", "llm.request.model_name") ?? parameters.model);
  const answered = shortText(
    given.take("gen_ai.response.model", "llm.response.model_name", "llm.model_name", "embedding.model_name"),
  );
  // After a fallback, and in LiteLLM's spans, the model of the request is the gateway's choice and not the caller's.
  const isRouted = Boolean(asCount(all["gen_ai.fallback_index"])) || "metadata.user_api_key_hash" in all;
  const payload = readPayload(given);
  const isComparable = span.isFromBifrost || lastMessageText(payload.request_text) !== "";
  const record = {
    request: {
      id: traceId && spanId && `${traceId}-${spanId}`,
      timestamp: toIsoTime(start),
      endpoint: shortText(given.take("url.path", "http.path")) ?? endpoint,
      model: span.attributes["llm.model_name"] === undefined ? (asked ?? answered) : answered,
      requested_model: shortText(all["agw.ai.original_model"]) ?? (isRouted ? undefined : asked),
      provider: shortText(given.take("gen_ai.provider.name", "gen_ai.system", "llm.provider", "llm.system")),
      stream:
        /^true$/i.test(asText(all["llm.is_streaming"]) ?? "") ||
        [given.take("gen_ai.request.stream"), all["llm.is_streaming"], parameters.stream].includes(true) ||
        Boolean(asText(all["request.type"])?.endsWith("_stream")),
      ...readOutcome(span, given),
    },
    tokens: {
      ...Object.fromEntries(Object.entries(TOKENS).map(([field, names]) => [field, asCount(given.take(...names))])),
      max_requested: asCount(given.take("gen_ai.request.max_tokens") ?? parameters.max_tokens),
    },
    latency_ms: { total: elapsed(start, span.end), first_response: firstResponse(given) },
    // agentgateway says so when one of its guardrails refused the call.
    guardrails: all.reason === "Guardrail" ? { outcome: "blocked" } : undefined,
    payload,
    cost_usd: asAmount(given.take(...COST)),
    attributes: {
      log_type: type,
      trace_unique_id: shortText(traceId),
      gateway_call_id: isComparable ? callId(traceId, payload.request_text, digest) : undefined,
      span_name: shortText(span.name),
      foundation_model: answered,
      temperature: asAmount(given.take("gen_ai.request.temperature") ?? parameters.temperature),
    },
  };
  const conversation = shortText(given.take("gen_ai.conversation.id", "session.id"));
  return {
    ...record,
    metadata: { conversation_id: conversation, extra_data: { "service.name": span.service, ...given.rest() } },
  };
}

/** The attempts at a model in an OTLP trace export, in its JSON form. */
export function fromOtlp(request: unknown, digest: Digest): Fields[] {
  return attemptsAmong(readSpans(request)).map((span) => fromSpan(span, digest));
}
