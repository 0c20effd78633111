import { expect, logOf, minutesAgo, test } from "@/e2e/support/logs";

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
