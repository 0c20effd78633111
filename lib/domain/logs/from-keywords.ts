import { asAmount, asCount, asFields, shortText, asText, unwrapped, type Fields } from "./loose";

function inMilliseconds(seconds: unknown): number | undefined {
  const amount = asAmount(seconds);
  return amount === undefined ? undefined : amount * 1000;
}

/** One log in the field names of the list API. Without an id and a time of its own, it gets those of its arrival. */
export function fromKeywords(row: Fields, arrival: { id: string; timestamp: string }): Fields {
  const [usage, customer] = [asFields(row.usage), asFields(row.customer_params)];
  const hasFailed =
    row.failed === true ||
    ["error", "failed"].includes(asText(row.status) ?? "") ||
    asText(row.error_message) !== undefined;
  const texts = [
    "log_type",
    "custom_identifier",
    "prompt_id",
    "trace_unique_id",
    "span_name",
    "span_workflow_name",
    "deployment_name",
    "foundation_model",
  ];
  return {
    request: {
      id: asText(row.unique_id) ?? arrival.id,
      timestamp: row.timestamp ?? arrival.timestamp,
      model: shortText(row.model),
      provider: shortText(row.provider_id),
      stream: row.stream === true,
      status_code: asCount(row.status_code) ?? (hasFailed ? 500 : 200),
      error_message: asText(row.error_message),
    },
    tokens: {
      request: asCount(row.prompt_tokens ?? usage.prompt_tokens),
      response: asCount(row.completion_tokens ?? usage.completion_tokens),
      cache_read: asCount(asFields(usage.prompt_tokens_details).cached_tokens),
      reasoning: asCount(asFields(usage.completion_tokens_details).reasoning_tokens),
      max_requested: asCount(row.max_tokens),
    },
    latency_ms: {
      total: inMilliseconds(row.latency ?? row.generation_time),
      first_response: inMilliseconds(row.time_to_first_token),
      quilr_processing: inMilliseconds(row.routing_time),
    },
    payload: {
      request_text: unwrapped(row.input) ?? row.prompt_messages,
      response_text: unwrapped(row.output) ?? row.completion_message,
    },
    metadata: {
      user_email: shortText(row.customer_email ?? customer.email),
      conversation_id: shortText(row.thread_identifier),
      extra_data: row.metadata,
    },
    cost_usd: asAmount(row.cost),
    environment: row.is_test === true || row.environment === "test" ? "test" : "prod",
    attributes: {
      ...Object.fromEntries(texts.map((name) => [name, shortText(row[name])])),
      customer_identifier: shortText(row.customer_identifier ?? customer.customer_identifier),
      temperature: asAmount(row.temperature),
      tools: row.tools,
      tool_choice: row.tool_choice,
      tool_calls: row.tool_calls,
      used_custom_credential: row.used_custom_credential === true || undefined,
    },
  };
}
