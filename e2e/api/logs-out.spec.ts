import canonicalize from "canonicalize";
import { parse as parseCsv } from "csv-parse/sync";
import { keccak } from "hash-wasm";
import { gatebook } from "@/e2e/support/gatebook";
import { expect, logOf, minutesAgo, test } from "@/e2e/support/logs";
import { LITELLM } from "@/e2e/support/samples";

const idsOf = ({ rows }) => rows.map(({ request }) => request.id);

test("the export has its three kinds of line, its bounds, clamps and cursors", async ({ logs }) => {
  const [start, tie, end] = [minutesAgo(50), minutesAgo(40), minutesAgo(30)];
  const times = { b: tie, a: tie, first: start, outside: end, fresh: minutesAgo(14), yesterday: minutesAgo(25 * 60) };
  await logs.send(
    Object.entries(times).map(([id, timestamp]) =>
      logOf(id, { request: { timestamp }, metadata: { client_ip: "203.0.113.10" } }),
    ),
  );

  const page = await logs.exported(`start_time=${start.replace("Z", "")}&end_time=${end}&limit=2`);
  const bounds = { schema_version: "v1", effective_end_time: end, max_exportable_time: expect.any(String) };
  expect(page.start).toEqual({
    type: "export_started",
    scope: "all_apps",
    app_name: null,
    app_count: 1,
    effective_start_time: start,
    end_time_clamped: false,
    limit: 2,
    ...bounds,
  });
  expect(page.end).toEqual({
    type: "checkpoint",
    next_cursor: page.rows[1].cursor,
    rows: 2,
    has_more: true,
    ...bounds,
  });
  expect(page.rows[0]).toEqual({
    type: "llmgateway.request",
    schema_version: "v1",
    cursor: expect.any(String),
    app: { name: "chat" },
    request: {
      id: "first",
      timestamp: start,
      method: "POST",
      endpoint: "",
      model: null,
      provider: null,
      stream: false,
      status_code: null,
      error_type: null,
      error_message: null,
    },
    tokens: { request: null, response: null, cache_read: 0, cache_write: null, reasoning: null, max_requested: null },
    latency_ms: { upstream: null, quilr_processing: null, guardrails: null, first_response: null, total: null },
    guardrails: {
      outcome: null,
      is_blocked: false,
      is_anonymized: false,
      actions_and_categories: {},
      request_predictions: [],
      response_predictions: [],
    },
    payload: { hydration_status: "missing_prediction", request_text: null, response_text: null },
    metadata: {
      user_email: null,
      conversation_id: null,
      client_ip: "203.0.113.10",
      extra_data: { client_ip: "203.0.113.10" },
      sdk: null,
    },
    routing: { group_id: null, mode: null },
    telemetry: { processing_times: null, chunk_funnel: null },
    cost_usd: null,
    config_version: null,
    environment: "prod",
  });

  const rest = await logs.exported(`cursor=${page.end.next_cursor}&start_time=${times.yesterday}`);
  expect([idsOf(rest), rest.end]).toMatchObject([["b"], { has_more: false, effective_end_time: end }]);
  const polled = await logs.exported(`cursor=${rest.end.next_cursor}`);
  expect(idsOf(polled)).toEqual(["outside"]);
  expect((await logs.exported(`cursor=${polled.end.next_cursor}`)).end).toMatchObject({
    next_cursor: polled.end.next_cursor,
    rows: 0,
    has_more: false,
  });
  const empty = await logs.exported(`end_time=${start}`);
  expect([idsOf(empty), idsOf(await logs.exported(`cursor=${empty.end.next_cursor}&limit=1`))]).toEqual([
    [],
    ["first"],
  ]);

  const clamped = await logs.exported(`end_time=${minutesAgo(0)}&limit=99999`);
  expect(clamped.start).toMatchObject({
    end_time_clamped: true,
    limit: 5000,
    effective_end_time: clamped.start.max_exportable_time,
  });
  expect(idsOf(clamped)).toEqual(["first", "a", "b", "outside"]);
});

test("the export's two key scopes, and its errors as one line", async ({ admin, logs }) => {
  await admin.addApp(LITELLM, "litellm", "other");
  await logs.send([logOf("own")]);
  await logs.send([logOf("others")], await admin.key(["logs:write"], "other"));
  const bound = await admin.key(["logs:export"], "chat");
  const one = await logs.exported("", bound);
  expect([one.start, idsOf(one), idsOf(await logs.exported())]).toMatchObject([
    { scope: "app", app_name: "chat", app_count: 1 },
    ["own"],
    ["own", "others"],
  ]);
  await admin.patch("/apps/other", { expires_at: minutesAgo(1) });
  expect(idsOf(await logs.exported())).toEqual(["own"]);

  const tooOld = minutesAgo(15 * 24 * 60 + 1);
  const bad = [
    "limit=0",
    "limit=1.5",
    "start_time=soon",
    "end_time=2030-02-30",
    `start_time=${tooOld}`,
    `end_time=${tooOld}`,
    "cursor=x",
    `cursor=${one.end.next_cursor}`,
  ];
  for (const [query, key, status] of [
    ...bad.map((text) => [text, undefined, 400]),
    ["", { token: "sk-export-unknown" }, 401],
    ["", logs.reader, 403],
  ])
    expect(await logs.exported(query, key), query).toMatchObject({
      status,
      lines: [{ type: "error", error: { message: expect.any(String), code: expect.any(String) } }],
    });
});

test("the list takes filters from its address and its body, sorts, pages and picks fields", async ({ logs }) => {
  const row = (id, minutes, status_code, cost_usd, extra_data, more) =>
    logOf(id, {
      request: { timestamp: minutesAgo(minutes), status_code, model: "gpt-4" },
      cost_usd,
      metadata: { extra_data },
      tokens: { request: minutes, response: 200 - 2 * minutes },
      latency_ms: { total: minutes, first_response: 100 - minutes },
      attributes: { customer_identifier: id === "b" ? "other" : "user_123" },
      ...more,
    });
  await logs.send([
    row("a", 10, 200, 0.02, { priority: "low", event_id: "xxx" }),
    row("b", 20, 500, 0.001, { priority: "low", user_type: "premium" }),
    row("c", 30, 429, null, {}),
    row("test", 40, 200, 0, {}, { environment: "test" }),
    row("old", 61, 200, 0, {}),
  ]);
  const cases = [
    ["page=1&sort_by=-id&is_test=false&all_envs=false&fetch_filters=false&page_size=1", "a", { filters: {} }],
    ["", "a b c"],
    ["is_test=true", "test"],
    ["all_envs=true", "a b c test"],
    ["all_envs=true&is_test=false", "a b c"],
    [`start_time=${minutesAgo(70).slice(0, 19)}&end_time=${minutesAgo(25)}`, "c old"],
    ["customer_identifier=user_123", "a c"],
    ["status_code[value]=200&status_code[operator]=not", "b c"],
    ["event_id=xxx", "a"],
    ["metadata__user_type=premium", "b"],
    [
      "status_code[value]=200&status_code[connector]=OR&priority[value]=low&priority[operator]=not&priority[connector]=OR",
      "a c",
    ],
    ["customer_identifier=user_123&event_id=xxx&model=gpt-4", "a"],
    ["customer_identifier=user_123", "a", { filters: { status_code: { operator: "", value: [200] } } }],
    ["status_code=500", "b", { filters: { status_code: { value: [200] } } }],
    ["", "a", { filters: { cost: { operator: "gt", value: [0.01] } } }],
    ...Object.entries({
      id: "c b a",
      cost: "b a c",
      "-cost": "a b c",
      latency: "a b c",
      time_to_first_token: "c b a",
      "-prompt_tokens": "c b a",
      completion_tokens: "c b a",
      all_tokens: "c b a",
    }).map(([sort, ids]) => [`sort_by=${sort}`, ids]),
  ];
  for (const [query, ids, body] of cases)
    expect((await logs.list(query, body)).results.map((item) => item.unique_id).join(" "), query).toBe(ids);

  const first = await logs.reader.post("/api/request-logs/?page_size=2&fetch_filters=true", {});
  expect(first).toMatchObject({
    count: 3,
    previous: null,
    filters_data: { model: { values: ["gpt-4"] }, metadata__priority: { type: "text" } },
  });
  const promised =
    "unique_id organization_key__name organization user is_example status log_type input output prompt_messages completion_message prompt_tokens completion_tokens cost latency time_to_first_token tokens_per_second routing_time model foundation_model provider_id tool_choice tools tool_calls timestamp metadata customer_identifier customer_email thread_identifier custom_identifier trace_unique_id failed stream status_code used_custom_credential";
  expect(Object.keys(first.results[0])).toEqual(expect.arrayContaining(promised.split(" ")));
  expect(await logs.reader.get(first.next.replace(logs.reader.url, ""))).toMatchObject({
    next: null,
    previous: expect.stringContaining("page=1"),
    results: [{ unique_id: "c" }],
  });
  expect((await logs.list("include_fields=custom_identifier,id,latency")).results[0]).toEqual({
    id: "a",
    unique_id: "a",
    timestamp: expect.any(String),
    custom_identifier: null,
    latency: 0.01,
  });

  const bad = [
    "page=0",
    "page_size=x",
    "sort_by=name",
    "is_test=maybe",
    "start_time=soon",
    "cost=cheap",
    "cost[value]=1&cost[operator]=gt",
    "a[value]=1&a[connector]=XOR",
  ];
  for (const [query, body] of [
    ...bad.map((text) => [text, {}]),
    ["", { filters: { cost: { operator: "like", value: [1] } } }],
    ["", { filters: { cost: { operator: "contains", value: [1] } } }],
  ]) {
    const { status, json } = await logs.reader.send("POST", `/api/request-logs/list/?${query}`, body);
    expect([status, json], query).toEqual([400, { detail: expect.any(String) }]);
  }
});

test("the CSV has real hashes and inert cells, and verifies whole, filtered, and not once altered", async ({
  admin,
  auditor,
  nobody,
  logs,
  files,
  run,
}) => {
  const timestamp = minutesAgo(30);
  const reason = '=HYPERLINK("x"), 被拒绝\nsecond line';
  await logs.send(
    ["openai", "anthropic", "openai", "openai", "@odd"].map((provider, index) =>
      logOf(`row-${index}`, {
        request: { timestamp, provider, endpoint: "/v1/chat", error_message: reason },
        guardrails: { is_blocked: index === 4 },
        cost_usd: index ? null : 0.000123,
        config_version: 1,
      }),
    ),
  );
  const { text, headers } = await auditor.send("GET", "/api/audit/export");
  expect(Object.fromEntries(headers)).toMatchObject({
    "content-type": "text/csv; charset=utf-8",
    "content-disposition": expect.stringMatching(/^attachment; filename="audit-log-\d{8}\.csv"$/),
    "x-export-row-limit": "100000",
    "x-export-truncated": "false",
  });
  const rows = parseCsv(text, { columns: true });
  const {
    type: _type,
    schema_version: _schema,
    cursor: _cursor,
    app: _app,
    ...record
  } = (await logs.exported()).rows[0];
  expect(rows.at(-1)).toEqual({
    id: "1",
    timestamp: String(Date.parse(timestamp)),
    intent_type: "api_call",
    service: "openai",
    action: "POST /v1/chat",
    decision: "approved",
    reason: "",
    cost_usd: "0.00012300",
    policy_version_hash: await keccak((await admin.get("/apps/chat/config")).content, 256),
    intent_hash: await keccak(canonicalize(record), 256),
    permit_hash: "",
    merkle_root: expect.any(String),
  });
  expect(rows[0]).toMatchObject({
    id: "5",
    service: "'@odd",
    decision: "denied",
    reason: `'${reason}`,
    cost_usd: "",
    merkle_root: (await admin.get("/ledgers/requests/checkpoint")).root,
  });

  const time = Date.parse(timestamp);
  const filtered = async (query) =>
    parseCsv(await auditor.get(`/api/audit/export?${query}`), { columns: true })
      .map(({ id }) => id)
      .join();
  expect([
    await filtered(`service=openai&from=${time}&to=${time}`),
    await filtered("decision=denied"),
    await filtered(`from=${time + 1}`),
  ]).toEqual(["4,3,1", "5", ""]);
  expect([
    (await nobody.send("GET", "/api/audit/export")).json,
    (await auditor.send("GET", "/api/audit/export?decision=maybe")).status,
  ]).toEqual([{ error: "unauthorized" }, 400]);

  const part = await auditor.get("/api/audit/export?service=openai");
  const offline = (content) => gatebook(["verify", files.write("export.csv", content)], { ...files.settings });
  expect(await offline(text)).toMatchObject({ code: 0, stdout: expect.stringContaining("unbroken from entry 1") });
  expect(await offline(text.replace("anthropic", "anthropiX"))).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("Entry 2 does not match"),
  });
  expect(await offline(part)).toMatchObject({ code: 2, stderr: expect.stringContaining("entry 3 needs a proof") });
  expect((await run(auditor, "verify", files.write("part.csv", part))).code).toBe(0);
  expect(
    await run(auditor, "verify", files.write("part.csv", part.replace(/^(3,.*)approved/m, "$1denied"))),
  ).toMatchObject({ code: 1, stdout: expect.stringContaining("Entry 3") });
});
