import { callId, type Digest } from "./call-id";
import { writeJson } from "./exact-json";
import {
  asAmount,
  asCount,
  CUT_FIELDS,
  elapsed,
  asFields,
  httpStatus,
  toIsoTime,
  shortText,
  asText,
  type Fields,
} from "./loose";
import { parseMoment } from "./moment";
import { NO_MODEL_CALL } from "./record";
import { scrubValue } from "./scrub";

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

const REFUSED_KEY = /^(?:No api key passed in|Malformed API Key|Invalid proxy server token|Authentication Error)/i;

/** The callback sends epoch seconds, and LiteLLM's docs also show ISO times. */
function toMilliseconds(value: unknown): number | undefined {
  const seconds = asAmount(value);
  return seconds === undefined ? parseMoment(asText(value) ?? "")?.getTime() : Math.round(seconds * 1e6) / 1000;
}

function inferEndpoint(callType = ""): string | undefined {
  return (
    Object.entries(ENDPOINTS).find(([name]) => callType === name || callType === `a${name}`)?.[1] ??
    (callType || undefined)
  );
}

/** The id is the provider's, which may send none. Python then writes "None". */
function chooseId(row: Fields, digest: Digest): string {
  const given = [row.id, row.litellm_call_id, asFields(row.hidden_params).litellm_call_id].map(asText);
  const id = given.find((text) => text !== undefined && !/^(?:None(?:_cache_hit.*)?|null|\s*)$/.test(text));
  return id ?? `sha256:${digest(writeJson(scrubValue(row)))}`;
}

/** An error without a code is logged as it was raised. If that was while checking the key, the caller got 401. */
function failureStatus({ error_code: code, error_class: kind, traceback }: Fields, message = ""): number {
  const given = httpStatus(code);
  if (given !== undefined && given >= 400) return given;
  if (kind === "BudgetExceededError") return 400;
  return asText(traceback)?.includes("user_api_key_auth") || REFUSED_KEY.test(message) ? 401 : 500;
}

/** `status_fields` repeats only the first guardrail. One that intervenes in a call that succeeds has rewritten it. */
function judgeGuardrails(row: Fields): Fields {
  const results = [row.guardrail_information ?? []].flat();
  const hasIntervened = [row.status_fields, ...results].some(
    (result) => asFields(result).guardrail_status === "guardrail_intervened",
  );
  const isBlocked = hasIntervened && row.status === "failure";
  return { outcome: isBlocked ? "blocked" : "normal", is_blocked: isBlocked, request_predictions: results };
}

function countTokens(row: Fields): Fields {
  const usage = asFields(asFields(row.metadata).usage_object ?? asFields(row.response).usage);
  const [prompt, parameters] = [asFields(usage.prompt_tokens_details), asFields(row.model_parameters)];
  return {
    request: asCount(row.prompt_tokens),
    response: asCount(row.completion_tokens),
    cache_read: asCount(prompt.cached_tokens ?? usage.cache_read_input_tokens),
    cache_write: asCount(prompt.cache_creation_tokens ?? usage.cache_creation_input_tokens),
    reasoning: asCount(asFields(usage.completion_tokens_details).reasoning_tokens),
    max_requested: asCount(parameters.max_tokens ?? parameters.max_completion_tokens),
  };
}

/** One payload of LiteLLM's generic_api callback. */
export function fromLitellm(row: Fields & { [CUT_FIELDS]?: string[] }, digest: Digest): Fields {
  const error = asFields(row.error_information);
  const metadata = asFields(row.metadata);
  const parameters = asFields(row.model_parameters);
  const start = toMilliseconds(row.startTime);
  const hasFailed = row.status === "failure";
  const [callType, message] = [shortText(row.call_type), asText(row.error_str) ?? asText(error.error_message)];
  // A refused call to a route such as /v1/models is logged under that route, with a made-up prompt.
  const isModelCall = !callType?.startsWith("/") || asText(row.model) !== undefined;
  const cut = row[CUT_FIELDS];
  const tags = Array.isArray(row.request_tags) && row.request_tags.length > 0 ? row.request_tags : undefined;
  return {
    request: {
      id: chooseId(row, digest),
      timestamp: toIsoTime(start),
      method: !isModelCall && /\/(?:models|info|list)$|^\/health/.test(callType ?? "") ? "GET" : "POST",
      endpoint: inferEndpoint(callType),
      model: shortText(row.model),
      // A call that was refused before it was routed has no group, and its model is the name that was asked for.
      requested_model: shortText(row.model_group) ?? (hasFailed ? shortText(row.model) : undefined),
      provider: shortText(row.custom_llm_provider),
      stream: row.stream === true,
      status_code: hasFailed ? failureStatus(error, message) : 200,
      error_type: shortText(error.error_class),
      error_message: message,
    },
    tokens: countTokens(row),
    latency_ms: {
      total: elapsed(start, toMilliseconds(row.endTime)),
      first_response: elapsed(start, toMilliseconds(row.completionStartTime)),
    },
    guardrails: judgeGuardrails(row),
    payload: isModelCall
      ? {
          request_text: row.messages,
          response_text: row.response,
          hydration_status: cut?.some((name) => name === "messages" || name === "response") ? "truncated" : undefined,
        }
      : undefined,
    metadata: {
      user_email: shortText(metadata.user_api_key_user_email),
      client_ip: shortText(row.requester_ip_address),
      extra_data: { ...metadata, request_tags: tags, truncated_fields: cut },
    },
    routing: { group_id: shortText(row.model_group) },
    cost_usd: asAmount(row.response_cost ?? row.cost),
    attributes: {
      customer_identifier: shortText(row.end_user),
      log_type: isModelCall ? undefined : NO_MODEL_CALL,
      gateway_call_id: callId(shortText(row.trace_id ?? row.litellm_call_id), row.messages, digest),
      trace_unique_id: shortText(row.trace_id),
      temperature: asAmount(parameters.temperature),
    },
  };
}
