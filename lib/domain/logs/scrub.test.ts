import { expect, test } from "vitest";
import { scrubText, scrubValue } from "./scrub";

test.each([
  ["my key is sk-abcdefghijklmnopqrstuv.", "my key is [REDACTED_API_KEY]."],
  ["sk-quilr-abc123def and sk-export-abc123def", "[REDACTED_QUILR_API_KEY] and [REDACTED_LOG_EXPORT_KEY]"],
  ["Authorization: Bearer sk-abcdefghijklmnopqrstuv", "Authorization: Bearer [REDACTED]"],
  ["sent bearer some-opaque-token today", "sent bearer [REDACTED] today"],
  ["AKIAABCDEFGHIJKLMNOP", "[REDACTED_API_KEY]"],
  ["https://me:hunter2@db.example/x?api_key=abc", "https://me:[REDACTED]@db.example/x?api_key=[REDACTED]"],
  [
    "The bearer instrument is a task-oriented-programming risk.",
    "The bearer instrument is a task-oriented-programming risk.",
  ],
  ["a\0b \ud83d and \\u0000", "a\uFFFDb \uFFFD and \\u0000"],
])("%j becomes %j, once and for all", (text, clean) => {
  expect([scrubText(text), scrubText(clean)]).toEqual([clean, clean]);
});

test("fields go by their names, at any depth and in any spelling", () => {
  const names = [
    "Authorization",
    "api_key",
    "X-Api-Key",
    "quilr_api_key",
    "accessToken",
    "refresh_token",
    "client_secret",
    "password",
    "private_key",
    "aws_secret_access_key",
    "aws_access_key_id",
    "aws_session_token",
    "my_apikey",
    "a_access_token",
    "a_refresh_token",
    "a_client_secret",
    "a_private_key",
  ];
  const headers = ["headers", "request_headers", "response_headers", "http_headers"];
  const kept = { max_tokens: 5, api_key_alias: "team", key: "value" };
  const filled = (fields, value) => Object.fromEntries(fields.map((name) => [name, value]));
  expect(scrubValue([{ deep: { ...filled([...names, ...headers, "jwt_claims"], { a: 1 }), ...kept } }])).toEqual([
    { deep: { ...filled(names, "[REDACTED]"), ...filled(headers, "[REDACTED_HEADERS]"), ...kept } },
  ]);
});

test("nesting without end is cut", () => {
  expect(JSON.stringify(scrubValue(JSON.parse("[".repeat(50_000) + "]".repeat(50_000))))).toContain("[TOO_DEEP]");
});

test.each([
  { requester_custom_headers: { "x-team": "hidden" } },
  { "http.request.header.authorization": ["hidden"] },
  { "gen_ai.request.extra_header.x-vendor-pass": "hidden" },
  { "rpc.request.metadata.x-thing": "hidden" },
  { "x-bf-vk": "hidden", "Ocp-Apim-Subscription-Key": "hidden", idToken: "hidden", token: "hidden" },
  { callback_vars: { langfuse_secret_key: "hidden", vertex_credentials: { type: "hidden" } } },
  { sent: [{ name: "Authorization", value: "hidden" }] },
  { printed: "{'user': 'a', 'headers': {'x-thing': 'hidden'}}" },
  { encoded: '{"extra_headers": {"x-thing": "hidden"}, "session_token": "hidden"}' },
])("metadata keeps no credential: %j", (metadata) => {
  const clean = scrubValue(metadata, "metadata");
  expect(JSON.stringify(clean)).not.toContain("hidden");
  expect(scrubValue(clean, "metadata")).toEqual(clean);
});

test("what only sounds like a credential is kept", () => {
  const metadata = {
    cost_per_token: "0.1",
    token: 5,
    user_api_key_hash: "abc",
    auth: { user: "ada" },
    requester_custom_headers: null,
    "http.request.header.x-request-id": ["r1"],
    encoded: '{ "b": 1.0, "a": 2 }',
  };
  const payload = { logprobs: [{ token: "Hello" }], column_headers: ["a"] };
  expect([scrubValue(metadata, "metadata"), scrubValue(payload)]).toEqual([metadata, payload]);
});
