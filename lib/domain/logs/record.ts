import { z, type ZodType } from "zod";
import { ExactNumber } from "./exact-json";
import { isFields, MAX_AMOUNT, MAX_NAME_LENGTH } from "./loose";
import { parseMoment } from "./moment";

export const DEFAULT_RETENTION_DAYS = 30;
export const RECORD_TYPE = "llmgateway.request";
export const ENVIRONMENTS = ["prod", "test"] as const;
/** The `log_type` of a call to a gateway's route that asks no model for anything. */
export const NO_MODEL_CALL = "other";

function or<Value, const Default>(schema: ZodType<Value>, fallback: Default): ZodType<Value | Default> {
  return schema.nullish().transform((value) => value ?? fallback);
}

function section<Shape extends Record<string, ZodType>>(shape: Shape): ZodType<z.output<z.ZodObject<Shape>>> {
  return z.preprocess((value) => value ?? {}, z.object(shape));
}

/** The fields that are added up and compared are doubles, however many digits were sent. */
function double(schema: ZodType<number>): ZodType<number> {
  return z.preprocess((value) => (value instanceof ExactNumber ? Number(value.digits) : value), schema);
}

const json = z.unknown();
const name = z.string().max(MAX_NAME_LENGTH);
const text = or(name, null);
const count = z.int32().min(0);
const amount = or(double(z.number().min(0).max(MAX_AMOUNT)), null);
const object = z.custom<Record<string, unknown>>(isFields, "Expected an object.");

/** What the list API knows of a request, and the export format has no field for. */
const attributes = z
  .object({
    log_type: name,
    customer_identifier: name,
    custom_identifier: name,
    prompt_id: name,
    trace_unique_id: name,
    gateway_call_id: name,
    span_name: name,
    span_workflow_name: name,
    deployment_name: name,
    foundation_model: name,
    temperature: double(z.number()),
    tool_choice: json,
    tools: json,
    tool_calls: json,
    used_custom_credential: z.boolean(),
  })
  .partial();

function withoutNulls(value: unknown): unknown {
  if (!object.safeParse(value).success) return value ?? undefined;
  const known = Object.entries(value as object).filter(
    ([field, inner]) => field in attributes.shape && inner !== null && inner !== undefined,
  );
  return known.length > 0 ? Object.fromEntries(known) : undefined;
}

/** The one record that every way in becomes. Reading fills in its defaults, and drops fields that it does not have. */
export const logRecord = z.object({
  request: z.object({
    id: z.string().min(1),
    timestamp: z.string().transform((given, ctx) => {
      const moment = parseMoment(given);
      if (!moment) ctx.addIssue({ code: "custom", message: "Expected an ISO 8601 time." });
      return moment?.toISOString() ?? "";
    }),
    method: or(z.string().max(20), "POST"),
    endpoint: or(name, ""),
    model: text,
    /** The name that the caller asked for, which the gateway may have led to another model. */
    requested_model: name
      .nullish()
      .transform((given) => given ?? undefined)
      .optional(),
    provider: text,
    stream: or(z.boolean(), false),
    status_code: or(count, null),
    error_type: text,
    error_message: or(z.string(), null),
  }),
  tokens: section({
    request: or(count, null),
    response: or(count, null),
    cache_read: or(count, 0),
    cache_write: or(count, null),
    reasoning: or(count, null),
    max_requested: or(count, null),
  }),
  latency_ms: section({
    upstream: amount,
    quilr_processing: amount,
    guardrails: amount,
    first_response: amount,
    total: amount,
  }),
  guardrails: section({
    outcome: text,
    is_blocked: z.boolean().nullish(),
    is_anonymized: or(z.boolean(), false),
    actions_and_categories: or(object, {}),
    request_predictions: or(z.array(json), []),
    response_predictions: or(z.array(json), []),
  }).transform((guardrails) => ({
    ...guardrails,
    is_blocked: guardrails.is_blocked ?? guardrails.outcome === "blocked",
  })),
  payload: section({
    request_text: or(json, null),
    response_text: or(json, null),
    hydration_status: or(json, null),
  }).transform(({ hydration_status: given, ...payload }) => {
    const found = (payload.request_text ?? payload.response_text) === null ? "missing_prediction" : "complete";
    return { hydration_status: given === "truncated" ? given : found, ...payload };
  }),
  metadata: section({
    user_email: text,
    conversation_id: text,
    client_ip: text,
    extra_data: or(object, {}),
    sdk: or(object, null),
  }).transform((given) => {
    // These three stand both beside the custom metadata and in it.
    const metadata = { ...given, extra_data: { ...given.extra_data } as Record<string, unknown> };
    for (const field of ["user_email", "conversation_id", "client_ip"] as const) {
      const inner = metadata.extra_data[field];
      metadata[field] ??= typeof inner === "string" && inner.length <= MAX_NAME_LENGTH ? inner : null;
      if (metadata[field] !== null) metadata.extra_data[field] ??= metadata[field];
    }
    return metadata;
  }),
  routing: section({ group_id: text, mode: text }),
  telemetry: section({ processing_times: or(object, null), chunk_funnel: or(object, null) }),
  cost_usd: amount,
  config_version: z.int32().min(1).nullish(),
  environment: or(z.enum(ENVIRONMENTS), "prod"),
  attributes: z.preprocess(withoutNulls, attributes.optional()).optional(),
});

export type LogRecord = z.output<typeof logRecord>;

export function hasFailed({ request }: LogRecord): boolean {
  return request.status_code === null
    ? (request.error_type ?? request.error_message) !== null
    : request.status_code >= 400;
}
