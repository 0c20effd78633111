import protobuf from "protobufjs";
import { expect, logOf, minutesAgo, test } from "@/e2e/support/logs";

test("long numbers keep their digits in every read API, and can be filtered on", async ({ admin, logs }) => {
  const [digits, neighbour] = ["1234567890123456789", "1234567890123456788"];
  const rowWith = (id, number) =>
    JSON.stringify(
      logOf(id, { metadata: { extra_data: { order: "N" } }, payload: { request_text: { seed: "N" } } }),
    ).replaceAll('"N"', number);
  await logs.send(`${rowWith("wanted", digits)}\n${rowWith("other", neighbour)}`);
  const exporter = await admin.key(["logs:export"]);
  const answers = [
    await logs.reader.send("GET", `/api/request-logs/list/?order=${digits}`),
    await logs.reader.send(
      "POST",
      "/api/request-logs/list/",
      `{"filters": {"metadata__order": {"value": [${digits}]}}}`,
    ),
    await admin.send("GET", "/logs/1"),
    await admin.send("GET", "/log-export"),
    await admin.as().send("GET", "/llmgateway/logs/export", undefined, { "x-quilr-log-export-key": exporter.token }),
  ];
  for (const { text } of answers)
    expect(text).toMatch(new RegExp(`^(?=.*"order":${digits})(?=.*seed\\\\?":${digits})`, "s"));
  expect(answers.slice(0, 2).map(({ json }) => json.count)).toEqual([1, 1]);
});

test("every field that the list shows is a filter, or is refused as one", async ({ logs }) => {
  const timestamp = minutesAgo(10);
  await logs.send([
    logOf("plain", { request: { model: "small" } }),
    logOf("full", {
      request: { timestamp, model: "alias", status_code: 500 },
      tokens: { request: 2, response: 3 },
      latency_ms: { quilr_processing: 3 },
      payload: { request_text: [{ content: "Opening hours" }], response_text: "Nine" },
      metadata: { user_email: "ada@example.com" },
      attributes: { foundation_model: "large", used_custom_credential: true },
    }),
  ]);
  const idsFor = async (field, value, operator = "") =>
    (await logs.list("", { filters: { [field]: { operator, value: [value] } } })).results.map(({ id }) => id);
  const [item] = (await logs.list()).results;
  const structured = ["prompt_messages", "completion_message", "tools", "tool_choice", "tool_calls", "metadata"];
  for (const [field, value] of Object.entries(item))
    if (structured.includes(field))
      expect((await logs.reader.send("GET", `/api/request-logs/list/?${field}=a`)).status).toBe(400);
    else expect(await (value === null ? idsFor(field, true, "isnull") : idsFor(field, value)), field).toContain("full");
  expect([
    await idsFor("failed", false),
    await idsFor("timestamp", timestamp, "lt"),
    await idsFor("foundation_model", "small"),
    await idsFor("input", "opening", "icontains"),
    await idsFor("all_tokens", 4, "gt"),
  ]).toEqual([["plain"], ["plain"], ["plain"], ["full"], ["full"]]);
  expect((await logs.exported(`start_time=${minutesAgo(60).replace(/[-:]|\.\d+/g, "")}`)).rows).toHaveLength(1);
});

test("an OTLP error is a google.rpc.Status in the encoding of the request", async ({ admin, logs }) => {
  const status = protobuf
    .parse('syntax = "proto3"; message Status { int32 code = 1; string message = 2; }')
    .root.lookupType("Status");
  async function answerTo(type, body, token = logs.writer.token) {
    const headers = { "content-type": type, authorization: `Bearer ${token}` };
    const response = await fetch(`${admin.url}/v1/traces`, { method: "POST", headers, body });
    expect(response.headers.get("content-type")).toContain(type);
    const bytes = Buffer.from(await response.arrayBuffer());
    return { status: response.status, ...(type.endsWith("json") ? JSON.parse(bytes) : status.decode(bytes).toJSON()) };
  }
  const naming = (text) => expect.stringContaining(text);
  expect([
    await answerTo("application/x-protobuf", Buffer.from([10, 99])),
    await answerTo("application/x-protobuf", "", "wrong"),
    await answerTo("application/json", "[]"),
    await answerTo("application/json", Buffer.from('{"a": "é"}', "latin1")),
  ]).toEqual([
    { status: 400, code: 3, message: naming("protobuf") },
    { status: 401, code: 16, message: expect.any(String) },
    { status: 400, code: 3, message: naming("resourceSpans") },
    { status: 400, code: 3, message: naming("UTF-8") },
  ]);
});

test("a new event names Gatebook's host, which does not make it match a search", async ({ admin, logs: _ }) => {
  const reader = await admin.key(["audit:read"]);
  const { host } = new URL(admin.url);
  expect((await reader.get("/api/audit-logs?target_type=config")).audit_logs).toMatchObject([
    { target: { host }, observer: { host } },
  ]);
  expect((await reader.get(`/api/audit-logs?search=${host}`)).total).toBe(0);
});
