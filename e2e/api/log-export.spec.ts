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
