import { amountOf, countOf, elapsed, fieldsOf, isoOf, textOf, type Fields } from "./loose";
import { parseMoment } from "./moment";

const ENDPOINTS: Record<string, string> = {
  completion: "/v1/chat/completions",
  text_completion: "/v1/completions",
  embedding: "/v1/embeddings",
  responses: "/v1/responses",
  anthropic_messages: "/v1/messages",
  image_generation: "/v1/images/generations",
  transcription: "/v1/audio/transcriptions",
  speech: "/v1/audio/speech",
  rerank: "/v1/rerank",
};

/** The callback sends epoch seconds, and LiteLLM's docs also show ISO times. */
function millisecondsOf(value: unknown): number | undefined {
  const seconds = amountOf(value);
  return seconds === undefined ? parseMoment(textOf(value) ?? "")?.getTime() : Math.round(seconds * 1e6) / 1000;
}

function endpointOf(callType = ""): string | undefined {
  return (
    Object.entries(ENDPOINTS).find(([name]) => callType === name || callType === `a${name}`)?.[1] ??
    (callType || undefined)
  );
}

/** One payload of LiteLLM's generic_api callback. */
export function fromLitellm(row: Fields): Fields {
  const [error, metadata, parameters] = [
    fieldsOf(row.error_information),
    fieldsOf(row.metadata),
    fieldsOf(row.model_parameters),
  ];
  const start = millisecondsOf(row.startTime);
  const hasFailed = row.status === "failure";
  const isBlocked = fieldsOf(row.status_fields).guardrail_status === "guardrail_intervened";
  const tags = Array.isArray(row.request_tags) && row.request_tags.length > 0 ? row.request_tags : undefined;
  return {
    request: {
      id: textOf(row.id),
      timestamp: isoOf(start),
      endpoint: endpointOf(textOf(row.call_type)),
      model: textOf(row.model),
      // A call that was refused before it was routed has no group, and its model is the name that was asked for.
      requested_model: textOf(row.model_group) ?? (hasFailed ? textOf(row.model) : undefined),
      provider: textOf(row.custom_llm_provider),
      stream: row.stream === true,
      status_code: hasFailed ? (countOf(error.error_code) ?? 500) : 200,
      error_type: textOf(error.error_class),
      error_message: textOf(row.error_str) ?? textOf(error.error_message),
    },
    tokens: {
      request: countOf(row.prompt_tokens),
      response: countOf(row.completion_tokens),
      max_requested: countOf(parameters.max_tokens),
    },
    latency_ms: {
      total: elapsed(start, millisecondsOf(row.endTime)),
      first_response: elapsed(start, millisecondsOf(row.completionStartTime)),
    },
    guardrails: {
      outcome: isBlocked ? "blocked" : "normal",
      is_blocked: isBlocked,
      request_predictions: [row.guardrail_information ?? []].flat(),
    },
    payload: { request_text: row.messages, response_text: row.response },
    metadata: {
      user_email: textOf(metadata.user_api_key_user_email),
      client_ip: textOf(row.requester_ip_address),
      extra_data: { ...metadata, request_tags: tags },
    },
    routing: { group_id: textOf(row.model_group) },
    cost_usd: amountOf(row.response_cost ?? row.cost),
    attributes: {
      customer_identifier: textOf(row.end_user),
      trace_unique_id: textOf(row.trace_id),
      temperature: amountOf(parameters.temperature),
    },
  };
}
