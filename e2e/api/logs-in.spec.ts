import { gzipSync } from "node:zlib";
import { OTLPTraceExporter as JsonExporter } from "@opentelemetry/exporter-trace-otlp-http";
import { OTLPTraceExporter as ProtobufExporter } from "@opentelemetry/exporter-trace-otlp-proto";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { replacing } from "@/e2e/support/api";
import { tablesHolding } from "@/e2e/support/database";
import { expect, logOf, minutesAgo, test } from "@/e2e/support/logs";
import { LITELLM } from "@/e2e/support/samples";

test("a bad row is named, the rest are kept with odd characters replaced, and sending twice is safe", async ({
  logs,
}) => {
  const timestamp = minutesAgo(30);
  const odd = ["nul \0", "half \ud83d", "written \\u0000"].map((text, index) =>
    logOf(`odd-${index}`, {
      request: { timestamp },
      payload: { request_text: text },
      metadata: { extra_data: { [text]: text } },
    }),
  );
  const bad = [
    logOf(""),
    logOf("old", { request: { timestamp: minutesAgo(31 * 24 * 60) } }),
    logOf("ahead", { request: { timestamp: minutesAgo(-6) } }),
    logOf("typed", { tokens: { request: "many" } }),
    7,
  ];
  const body = `${[...odd, odd[0], { type: "checkpoint" }, ...bad].map((row) => JSON.stringify(row)).join("\r\n")}\n\n{"broken\n`;
  const rejected = ["request.id", "older than", "ahead", "tokens.request", "object", "Not valid JSON"].map(
    (reason, index) => ({ index: 5 + index, reason: expect.stringContaining(reason) }),
  );
  expect(await logs.send(body)).toEqual({ accepted: 3, duplicates: 1, rejected });
  expect((await logs.writer.send("POST", "/logs", gzipSync(body), { "content-encoding": "gzip" })).json).toEqual({
    accepted: 0,
    duplicates: 4,
    rejected,
  });
  expect((await logs.exported()).rows.map(({ payload }) => payload.request_text)).toEqual([
    "nul \uFFFD",
    "half \uFFFD",
    "written \\u0000",
  ]);

  const gzipped = (bytes) => logs.writer.outcome("POST", "/logs", bytes, { "content-encoding": "gzip" });
  expect([
    await gzipped(gzipSync(Buffer.alloc(32 * 2 ** 20 + 1, " "))),
    await gzipped("plain"),
    await logs.writer.outcome("POST", "/logs", "[{"),
  ]).toEqual(["413 too_large", "400 invalid_request", "400 invalid_request"]);
});

test("a request is tied to the version that was live, and its credentials reach no table", async ({
  admin,
  logs,
  pool,
}) => {
  const key = `sk-proj-${admin.tenant}-0123456789`;
  const { version } = await admin.edit(replacing("timeout: 30", "timeout: 31"));
  const at = (time) => ({ request: { timestamp: new Date(time).toISOString() } });
  const leak = { note: `use ${key}`, headers: { a: key }, nested: [{ my_api_key: admin.domain }] };
  await logs.send([
    logOf("before"),
    logOf("first", at(Date.parse(version.created_at) - 1)),
    logOf("second", at(version.created_at)),
    logOf("stated", { ...at(Date.now()), config_version: 1 }),
    logOf("leaky", {
      request: { error_message: key, endpoint: `/v1?key=${key}` },
      guardrails: { actions_and_categories: leak, request_predictions: [leak], response_predictions: [leak] },
      payload: { request_text: leak, response_text: key },
      metadata: { extra_data: { ...leak, jwt_claims: key }, sdk: leak },
      telemetry: { processing_times: leak, chunk_funnel: leak },
    }),
  ]);
  const { results } = await logs.list();
  expect(Object.fromEntries(results.map((row) => [row.unique_id, row.config_version]))).toEqual({
    before: null,
    first: 1,
    second: 2,
    stated: 1,
    leaky: null,
  });
  expect(results.find((row) => row.unique_id === "leaky").metadata).toEqual({
    note: "use [REDACTED_API_KEY]",
    headers: "[REDACTED_HEADERS]",
    nested: [{ my_api_key: "[REDACTED]" }],
  });
  expect(await tablesHolding(pool, key)).toEqual([]);
});

test("LiteLLM's batches and the create route become the same record", async ({ logs }) => {
  const start = Math.floor(Date.now() / 1000) - 1800.25;
  const messages = [{ role: "user", content: "Hello" }];
  const payload = {
    id: "a",
    call_type: "acompletion",
    model: "gpt",
    custom_llm_provider: "openai",
    status: "success",
    prompt_tokens: 5,
    completion_tokens: 7,
    response_cost: 0.5,
    startTime: start,
    completionStartTime: start + 0.5,
    endTime: start + 2,
    messages,
    response: { choices: [{ message: { role: "assistant", content: "Hi" } }] },
    end_user: "customer-1",
  };
  const blocked = {
    id: "b",
    startTime: minutesAgo(31),
    status: "failure",
    error_str: "No",
    error_information: { error_code: "400" },
    status_fields: { guardrail_status: "guardrail_intervened" },
  };
  expect(await logs.writer.post("/logs/litellm", [payload, { id: "no time" }, blocked])).toMatchObject({
    accepted: 2,
    rejected: [{ index: 1 }],
  });
  expect(await logs.writer.post("/logs/litellm", payload)).toMatchObject({ duplicates: 1 });
  const { unique_id: id } = await logs.writer.post("/api/request-logs/create/", {
    model: "gpt",
    provider_id: "openai",
    prompt_messages: messages,
    completion_message: { role: "assistant", content: "Hi" },
    usage: { prompt_tokens: 5, completion_tokens: 7 },
    cost: 0.5,
    latency: 2,
    time_to_first_token: 0.5,
    customer_identifier: "customer-1",
  });

  const same = {
    model: "gpt",
    provider_id: "openai",
    total_request_tokens: 12,
    cost: 0.5,
    latency: 2,
    time_to_first_token: 0.5,
    tokens_per_second: 3.5,
    prompt_messages: messages,
    completion_message: { content: "Hi" },
    customer_identifier: "customer-1",
    status: "success",
  };
  expect((await logs.list()).results).toMatchObject([
    { unique_id: id, ...same },
    { unique_id: "a", ...same },
    { unique_id: "b", blocked: true, failed: true, status_code: 400, error_message: "No" },
  ]);
  const refused = await logs.writer.send("POST", "/api/request-logs/create/", { timestamp: "yesterday" });
  expect([refused.status, refused.json]).toEqual([400, { detail: expect.stringContaining("timestamp") }]);
});

test("spans from the real OpenTelemetry exporters appear in all three APIs, and an export fed back in exports the same", async ({
  admin,
  logs,
}) => {
  const options = { url: `${admin.url}/v1/traces`, headers: { authorization: `Bearer ${logs.writer.token}` } };
  const startTime = Date.now() - 1_800_000;
  for (const [model, exporter] of [
    ["by-protobuf", new ProtobufExporter({ ...options, compression: "gzip" })],
    ["by-json", new JsonExporter(options)],
  ]) {
    const provider = new BasicTracerProvider({ spanProcessors: [new BatchSpanProcessor(exporter)] });
    const attributes = {
      "gen_ai.operation.name": "chat",
      "gen_ai.system": "openai",
      "gen_ai.request.model": model,
      "gen_ai.usage.input_tokens": 12,
      "gen_ai.usage.completion_tokens": 0,
      "gen_ai.usage.cost": 0.25,
      "gen_ai.input.messages": '[{"role":"user","parts":[{"type":"text","content":"Hi"}]}]',
      tags: ["a", "b"],
    };
    provider
      .getTracer("test")
      .startSpan("chat", { startTime, attributes })
      .setStatus({ code: 2, message: "Overloaded" })
      .end(startTime + 1500);
    provider.getTracer("test").startSpan("a database call").end();
    await provider.shutdown();
  }
  const expected = {
    provider_id: "openai",
    prompt_tokens: 12,
    completion_tokens: 0,
    cost: 0.25,
    latency: 1.5,
    failed: true,
    error_message: "Overloaded",
    metadata: { tags: ["a", "b"] },
    prompt_messages: [{ role: "user" }],
  };
  expect((await logs.list()).results).toMatchObject([expected, expected]);
  const { rows, lines } = await logs.exported();
  expect(rows.map(({ request }) => request.model).sort()).toEqual(["by-json", "by-protobuf"]);
  expect(
    (await admin.get("/api/audit/export")).match(
      /,api_call,openai,POST \/v1\/chat\/completions,approved,,0\.25000000,/g,
    ),
  ).toHaveLength(2);

  await admin.addApp(LITELLM, "litellm", "copy");
  await logs.send(lines.map((line) => JSON.stringify(line)).join("\n"), await admin.key(["logs:write"], "copy"));
  const records = (events) => events.map(({ cursor: _cursor, app: _app, ...record }) => record);
  expect(records((await logs.exported("", await admin.key(["logs:export"], "copy"))).rows)).toEqual(records(rows));
});
