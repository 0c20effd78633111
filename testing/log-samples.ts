import { randomBytes } from "node:crypto";
import protobuf from "protobufjs/light.js";

/** Stands where a test plants a key. */
export const SECRET = "§";

const messages = [{ role: "user", content: `Use ${SECRET}` }];
const answer = { role: "assistant", content: [{ type: "text", text: SECRET }], tool_calls: [{ id: "call" }] };
const custom = { team: "search", retries: 2, note: SECRET, headers: { authorization: SECRET } };

export const nativeRow = (id, time = new Date()) => ({
  type: "llmgateway.request",
  request: {
    id,
    timestamp: time.toISOString(),
    method: "POST",
    endpoint: "/v1/chat/completions",
    model: "small",
    provider: "openai",
    status_code: 401,
    error_message: `Bad key ${SECRET}`,
  },
  tokens: { request: 10, response: 20, max_requested: 100 },
  latency_ms: { total: 900, first_response: 80, quilr_processing: 3 },
  guardrails: { outcome: "blocked", actions_and_categories: { block: ["pii"] }, request_predictions: [SECRET] },
  payload: { request_text: { messages }, response_text: { choices: [{ message: answer }] } },
  metadata: { user_email: "ada@example.com", extra_data: custom, sdk: { name: "python" } },
  cost_usd: 0.01,
  config_version: 1,
  environment: "prod",
  attributes: { log_type: "chat", temperature: 0.5, tools: [{ name: "search" }] },
});

export const litellmRow = (id, seconds = Date.now() / 1000) => ({
  id,
  trace_id: "trace",
  call_type: "acompletion",
  status: "failure",
  startTime: seconds,
  completionStartTime: seconds + 0.1,
  endTime: seconds + 1,
  model: "small",
  prompt_tokens: 10,
  completion_tokens: 20,
  response_cost: 0.01,
  messages,
  response: { choices: [{ message: answer }] },
  error_information: { error_code: "401", error_class: "AuthenticationError", error_message: SECRET },
  guardrail_information: [{ guardrail_response: SECRET }],
  model_parameters: { max_tokens: 100, temperature: 0.5 },
  metadata: { ...custom, user_api_key_user_email: "ada@example.com" },
  request_tags: ["beta"],
});

export const keywordsRow = (id) => ({
  unique_id: id,
  timestamp: new Date().toISOString(),
  model: "small",
  log_type: "chat",
  status_code: 200,
  usage: { prompt_tokens: 10, completion_tokens: 20 },
  latency: 0.9,
  time_to_first_token: 0.08,
  cost: 0.01,
  temperature: 0.5,
  input: JSON.stringify(messages),
  completion_message: answer,
  customer_params: { email: "ada@example.com", customer_identifier: "ada" },
  metadata: custom,
  tools: [{ name: "search", description: SECRET }],
});

const pairs = (values) => Object.entries(values).map(([key, value]) => ({ key, value }));

export const otlpSpan = () => ({
  traceId: randomBytes(16).toString("hex"),
  spanId: randomBytes(8).toString("hex"),
  name: "chat small",
  startTimeUnixNano: `${Date.now()}000000`,
  endTimeUnixNano: `${Date.now() + 900}000000`,
  status: { code: 2, message: `Bad key ${SECRET}` },
  attributes: pairs({
    "gen_ai.operation.name": { stringValue: "chat" },
    "gen_ai.usage.output_tokens": { intValue: "20" },
    "gen_ai.usage.cost": { doubleValue: 0.01 },
    "gen_ai.request.stream": { boolValue: true },
    "gen_ai.input.messages": { stringValue: JSON.stringify(messages) },
    custom: { arrayValue: { values: [{ kvlistValue: { values: pairs({ note: { stringValue: SECRET } }) } }] } },
  }),
});

export const otlpExport = (spans) => ({
  resourceSpans: [
    { resource: { attributes: pairs({ "service.name": { stringValue: "search" } }) }, scopeSpans: [{ spans }] },
  ],
});

const long = (value) => (/^\d+$/.test(value) ? protobuf.util.LongBits.from(value) : protobuf.util.LongBits.zero);
const SCALARS = {
  string: [2, "string", (writer, value) => writer.bytes(Buffer.from(value))],
  hex: [2, "string", (writer, value) => writer.bytes(Buffer.from(value, "hex"))],
  time: [1, "string", (writer, value) => writer.fixed32(long(value).lo).fixed32(long(value).hi)],
  long: [0, "string", (writer, value) => writer.int64(/^-?\d+$/.test(value) ? value : 0)],
  int: [0, "number", (writer, value) => writer.int32(value)],
  bool: [0, "boolean", (writer, value) => writer.bool(value)],
  double: [1, "number", (writer, value) => writer.double(value)],
};

/** OTLP's field numbers, apart from the decoder's own schema, so that a slip in either shows. */
const MESSAGES = {
  Request: { resourceSpans: [1, "ResourceSpans"] },
  ResourceSpans: { resource: [1, "Resource"], scopeSpans: [2, "ScopeSpans"] },
  Resource: { attributes: [1, "Pair"] },
  ScopeSpans: { spans: [2, "Span"] },
  Span: {
    traceId: [1, "hex"],
    spanId: [2, "hex"],
    parentSpanId: [4, "hex"],
    name: [5, "string"],
    kind: [6, "int"],
    startTimeUnixNano: [7, "time"],
    endTimeUnixNano: [8, "time"],
    attributes: [9, "Pair"],
    status: [15, "Status"],
  },
  Status: { message: [2, "string"], code: [3, "int"] },
  Pair: { key: [1, "string"], value: [2, "Any"] },
  Any: {
    stringValue: [1, "string"],
    boolValue: [2, "bool"],
    intValue: [3, "long"],
    doubleValue: [4, "double"],
    arrayValue: [5, "List"],
    kvlistValue: [6, "Pairs"],
  },
  List: { values: [1, "Any"] },
  Pairs: { values: [1, "Pair"] },
};

function write(writer, message, data) {
  for (const [name, [number, type]] of Object.entries(MESSAGES[message])) {
    for (const value of [data?.[name] ?? []].flat()) {
      const [wireType = 2, kind, writeScalar] = SCALARS[type] ?? [];
      const tag = (number << 3) | wireType;
      if (!writeScalar) write(writer.uint32(tag).fork(), type, value).ldelim();
      else if (typeof value === kind) writeScalar(writer.uint32(tag), value);
    }
  }
  return writer;
}

/** An export in its JSON form as protobuf. A value of the wrong type is left out. */
export const otlpProtobuf = (data) => Buffer.from(write(protobuf.Writer.create(), "Request", data).finish());
