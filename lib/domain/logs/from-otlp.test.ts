import { hash } from "node:crypto";
import { expect, test } from "vitest";
import { writeJson } from "./exact-json";
import { fromOtlp } from "./from-otlp";

const [INTERNAL, SERVER, CLIENT] = [1, 2, 3];
const MODEL = { "gen_ai.provider.name": "openai", "gen_ai.request.model": "small" };
const CHAT = { ...MODEL, "gen_ai.operation.name": "chat" };
const USED = { "gen_ai.usage.input_tokens": 7n };
const FAILED = { status: { code: 2, message: "request failed" } };

const any = (value) => ({
  [{ string: "stringValue", bigint: "intValue", number: "doubleValue" }[typeof value]]:
    typeof value === "bigint" ? String(value) : value,
});
const pairs = (values) => Object.entries(values).map(([key, value]) => ({ key, value: any(value) }));
const span = (name, kind, attributes, more) => ({
  traceId: "ab",
  spanId: name,
  name,
  kind,
  startTimeUnixNano: "1700000000000000000",
  endTimeUnixNano: "1700000001000000000",
  attributes: pairs(attributes),
  ...more,
});
const rowsOf = (spans, resource = {}) =>
  fromOtlp({ resourceSpans: [{ resource: { attributes: pairs(resource) }, scopeSpans: [{ spans }] }] }, (text) =>
    hash("sha256", text),
  );
const namesOf = (rows) => rows.map(({ attributes }) => attributes.span_name);

test.each([
  [
    "Bifrost",
    [
      span("/v1/chat/completions", SERVER, { ...CHAT, ...USED }),
      span("key.selection", INTERNAL, MODEL),
      span("llm.call", CLIENT, MODEL, FAILED),
      span("retry.attempt.1", INTERNAL, MODEL, { ...FAILED, parentSpanId: "llm.call" }),
      span("fallback.openai.small", INTERNAL, MODEL),
      span("chat small", CLIENT, { ...CHAT, ...USED }, { parentSpanId: "fallback.openai.small" }),
    ],
    ["llm.call", "retry.attempt.1", "chat small"],
    { "telemetry.sdk.name": "bifrost" },
  ],
  [
    "Bifrost without a key",
    [span("/v1/responses", SERVER, MODEL), span("key.selection", INTERNAL, MODEL, FAILED)],
    ["key.selection"],
  ],
  [
    "agentgateway",
    [span("POST /*", SERVER, CHAT), span("tools/call", SERVER, { "gen_ai.tool.name": "search" })],
    ["POST /*"],
  ],
  [
    "LiteLLM",
    [span("Received Proxy Server Request", SERVER, { ...MODEL, ...USED }), span("raw_gen_ai_request", INTERNAL, MODEL)],
    ["Received Proxy Server Request"],
  ],
  [
    "an agent",
    [
      span("agent", CLIENT, { ...MODEL, ...USED, "gen_ai.operation.name": "invoke_agent" }),
      span("tool", INTERNAL, { "gen_ai.operation.name": "execute_tool" }),
      span("turn", INTERNAL, { "gen_ai.conversation.id": "c" }),
      span("chat", CLIENT, CHAT),
    ],
    ["chat"],
  ],
  [
    "OpenInference",
    ["CHAIN", "LLM", "TOOL", "EMBEDDING", "AGENT"].map((kind) =>
      span(kind, INTERNAL, { ...MODEL, "openinference.span.kind": kind }),
    ),
    ["LLM", "EMBEDDING"],
  ],
])("the attempts of %s are found in one batch or in many", (_name, spans, names, resource?) => {
  expect(namesOf(rowsOf(spans, resource))).toEqual(names);
  expect(namesOf(spans.flatMap((one) => rowsOf([one], resource)))).toEqual(names);
});

test("an attempt that is recorded twice, one inside the other, is the one with the usage", () => {
  const nested = (outer, inner) =>
    namesOf(
      rowsOf([
        span("outer", INTERNAL, { ...CHAT, ...outer }),
        span("inner", CLIENT, { ...CHAT, ...inner }, { parentSpanId: "outer" }),
      ]),
    );
  expect([nested(USED, USED), nested({}, USED), nested(USED, {})]).toEqual([["inner"], ["inner"], ["outer"]]);
});

test.each([
  [{ "http.status": 429n }, {}, { request: { status_code: 429 } }],
  [{ status_code: 503n, error: "Busy" }, FAILED, { request: { status_code: 503, error_message: "Busy" } }],
  [{ "error.code": "401" }, FAILED, { request: { status_code: 401 } }],
  [{ "http.response.status_code": 200n }, FAILED, { request: { status_code: 500 } }],
  [{ "http.status": 403n, reason: "Guardrail" }, {}, { guardrails: { outcome: "blocked" } }],
  [
    { "agw.ai.usage.cost.total": "0.25", "agw.ai.time_to_first_token": 0.5 },
    {},
    { cost_usd: 0.25, latency_ms: { first_response: 500 } },
  ],
  [{ "gen_ai.cost.total_cost": 0.5 }, {}, { cost_usd: 0.5, request: { requested_model: "small" } }],
  [{ "gen_ai.fallback_index": 1n }, {}, { request: { model: "small", requested_model: undefined } }],
  [
    {
      "gen_ai.usage.prompt_token_details.cached_read_tokens": 3n,
      "gen_ai.usage.cache_creation.input_tokens": 4n,
      "gen_ai.usage.reasoning.output_tokens": 5n,
    },
    {},
    { tokens: { cache_read: 3, cache_write: 4, reasoning: 5 } },
  ],
])("status, cost and tokens, case %#", (attributes, more, expected) => {
  expect(rowsOf([span("chat", CLIENT, { ...CHAT, ...attributes }, more)])).toMatchObject([expected]);
});

test("OpenInference's flat messages become a conversation, and only what has no field becomes metadata", () => {
  const [row] = rowsOf([
    span("call", INTERNAL, {
      "openinference.span.kind": "LLM",
      "llm.system": "openai",
      "llm.model_name": "small-2030",
      "llm.invocation_parameters": '{"model": "small", "max_tokens": 9, "stream": true}',
      "llm.token_count.prompt": 3n,
      "llm.cost.total": 0.5,
      "llm.input_messages.10.message.contents.0.message_content.text": "Second",
      "llm.input_messages.2.message.role": "user",
      "llm.output_messages.0.message.tool_calls.0.tool_call.function.name": "search",
      "order.id": 1234567890123456789n,
    }),
  ]);
  expect(row).toMatchObject({
    request: { model: "small-2030", requested_model: "small", provider: "openai", stream: true },
    tokens: { request: 3, max_requested: 9 },
    cost_usd: 0.5,
    payload: {
      request_text: [{ role: "user" }, { parts: [{ text: "Second" }] }],
      response_text: [{ tool_calls: [{ function: { name: "search" } }] }],
    },
  });
  expect(Object.keys(row.metadata.extra_data).filter((name) => name.startsWith("llm."))).toEqual([
    "llm.invocation_parameters",
  ]);
  expect(writeJson(row.metadata)).toContain('"order.id":1234567890123456789');
});
