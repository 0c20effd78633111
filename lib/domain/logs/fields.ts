import { ExactNumber, writeJson } from "./exact-json";
import { hasFailed, type LogRecord } from "./record";

export type FieldType = "text" | "number" | "boolean" | "time";
export type FieldValue = string | number | boolean | null;

type Field = { type: FieldType; read: (record: LogRecord) => FieldValue | undefined };

const text = (read: Field["read"]): Field => ({ type: "text", read });
const number = (read: Field["read"]): Field => ({ type: "number", read });
const boolean = (read: Field["read"]): Field => ({ type: "boolean", read });
const seconds = (milliseconds: number | null): number | null => (milliseconds === null ? null : milliseconds / 1000);

/** A very large double is stored as a whole number, and is then read back with its digits. */
const asDouble = (value: number | ExactNumber | undefined): number | undefined =>
  value instanceof ExactNumber ? Number(value.digits) : value;

const LOG_TYPES = {
  embeddings: "embedding",
  "audio/speech": "speech",
  transcriptions: "transcription",
  responses: "response",
  rerank: "rerank",
};

function inferLogType({ attributes, request }: LogRecord): string {
  return (
    attributes?.log_type ??
    Object.entries(LOG_TYPES).find(([ending]) => request.endpoint.endsWith(ending))?.[1] ??
    "chat"
  );
}

/** Every field that a filter can name, and where a record has it. */
export const LOG_FIELDS = {
  model: text(({ request }) => request.model),
  provider_id: text(({ request }) => request.provider),
  status: text((record) => (hasFailed(record) ? "failed" : "success")),
  status_code: number(({ request }) => request.status_code),
  blocked: boolean(({ guardrails }) => guardrails.is_blocked),
  error_message: text(({ request }) => request.error_message),
  config_version: number((record) => record.config_version),
  cost: number((record) => record.cost_usd),
  latency: number((record) => seconds(record.latency_ms.total)),
  time_to_first_token: number((record) => seconds(record.latency_ms.first_response)),
  tokens_per_second: number(({ tokens, latency_ms: { total } }) =>
    tokens.response !== null && total && total >= 0.001 ? (tokens.response * 1000) / total : null,
  ),
  prompt_tokens: number(({ tokens }) => tokens.request),
  completion_tokens: number(({ tokens }) => tokens.response),
  total_request_tokens: number(({ tokens }) =>
    (tokens.request ?? tokens.response) === null ? null : (tokens.request ?? 0) + (tokens.response ?? 0),
  ),
  max_tokens: number(({ tokens }) => tokens.max_requested),
  temperature: number(({ attributes }) => asDouble(attributes?.temperature)),
  stream: boolean(({ request }) => request.stream),
  environment: text((record) => record.environment),
  log_type: text(inferLogType),
  unique_id: text(({ request }) => request.id),
  customer_identifier: text(({ attributes }) => attributes?.customer_identifier),
  custom_identifier: text(({ attributes }) => attributes?.custom_identifier),
  thread_identifier: text(({ metadata }) => metadata.conversation_id),
  prompt_id: text(({ attributes }) => attributes?.prompt_id),
  trace_unique_id: text(({ attributes }) => attributes?.trace_unique_id),
  gateway_call_id: text(({ attributes }) => attributes?.gateway_call_id),
  span_name: text(({ attributes }) => attributes?.span_name),
  span_workflow_name: text(({ attributes }) => attributes?.span_workflow_name),
  deployment_name: text(({ attributes }) => attributes?.deployment_name),
} satisfies Record<string, Field>;

export type FieldName = keyof typeof LOG_FIELDS;
export const FIELD_NAMES = Object.keys(LOG_FIELDS) as FieldName[];

export function isFieldName(name: string): name is FieldName {
  return Object.hasOwn(LOG_FIELDS, name);
}

const NO_VALUES = Object.fromEntries(FIELD_NAMES.map((name) => [name, null])) as Record<FieldName, FieldValue>;

export function fieldValues(record: LogRecord): Record<FieldName, FieldValue> {
  // An object that is given this many fields one by one would become a slow dictionary.
  const values = { ...NO_VALUES };
  for (const name of FIELD_NAMES) values[name] = LOG_FIELDS[name].read(record) ?? null;
  return values;
}

/** Custom metadata as filters see it: each value as text, and a null as absent. */
export function metadataTexts({ metadata }: LogRecord): Record<string, string> {
  const present = Object.entries(metadata.extra_data).filter(([, value]) => value !== null);
  return Object.fromEntries(
    present.map(([name, value]) => [name, typeof value === "string" ? value : writeJson(value)]),
  );
}
