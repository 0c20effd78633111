import { gzipSync } from "node:zlib";
import { expect } from "vitest";
import { fromLitellm } from "@/lib/domain/logs/from-litellm";
import { verifyTenant } from "@/lib/server/audit/verification/verify-tenant";
import { saveConfig } from "@/lib/server/configs/save-config";
import { storedRows } from "@/testing/clickhouse";
import { addApp, keyFor, test as base } from "@/testing/database";
import { ingest } from "./ingest";
import { fromNative } from "./prepare/prepare-rows";
import { ingestLitellm } from "./ingest-litellm";
import { readUploadRows } from "./prepare/parse-upload";
import { keccak256 } from "./store/log-row";
import { sampleVersion } from "./store/sample-version";

const test = base.extend({
  app: async ({ admin }, provide) => provide(await addApp(admin, "a: 1\n")),
  writer: async ({ admin, app }, provide) => provide(keyFor(admin, "logs:write", await app())),
});

const startTime = Date.now() / 1000 + 200;
const said = (content) => [{ role: "user", content }];
const call = (id, more) => ({
  id,
  call_type: "acompletion",
  model: "small",
  status: "success",
  startTime,
  messages: said("Hi"),
  ...more,
});
const failed = (id, more) => call(id, { status: "failure", error_information: { error_code: "500" }, ...more });
const upload = (body, headers) => new Request("http://gatebook.test/", { method: "POST", body, headers });
const records = async (ctx) => (await storedRows(ctx)).map(({ record }) => JSON.parse(record));

test("no row is lost to its id or to a long name, and each is a duplicate the second time", async ({ writer }) => {
  const rows = [
    call(`${"x".repeat(2300)}a`),
    call(`${"x".repeat(2300)}b`),
    call("", { litellm_call_id: "first" }),
    call("None", { litellm_call_id: "second" }),
    call("None", { trace_id: "a" }),
    call("None", { trace_id: "b" }),
    call("long", { end_user: "u".repeat(5000), model_parameters: { max_tokens: 1e10 } }),
  ];
  expect(await ingest(writer, rows, fromLitellm)).toEqual({ accepted: 7, duplicates: 0, rejected: [] });
  expect(await ingest(writer, rows, fromLitellm)).toEqual({ accepted: 0, duplicates: 7, rejected: [] });
  const hashed = expect.stringMatching(/^sha256:[\da-f]{64}$/);
  expect((await records(writer)).map(({ request }) => request.id)).toEqual([
    hashed,
    hashed,
    "first",
    "second",
    hashed,
    hashed,
    "long",
  ]);
});

test("a failure has the status that the caller got, and is a block only if a guardrail caused it", async ({
  writer,
}) => {
  const guarded = {
    guardrail_information: [{ guardrail_status: "success" }, { guardrail_status: "guardrail_intervened" }],
  };
  const raised = (more) => ({ error_information: { error_code: "", error_class: "Exception", ...more } });
  await ingest(
    writer,
    [
      failed("keyless", { ...raised(), error_str: "No api key passed in." }),
      failed("key blocked", raised({ traceback: 'File "proxy/auth/user_api_key_auth.py"' })),
      failed("crash", raised()),
      failed("blocked", { ...guarded, ...raised({ error_code: "403" }) }),
      call("rewritten", guarded),
    ],
    fromLitellm,
  );
  expect(
    (await records(writer)).map(({ request, guardrails }) => `${request.status_code} ${guardrails.is_blocked}`),
  ).toEqual(["401 false", "401 false", "500 false", "403 true", "200 false"]);
});

test("a version's error rate counts each call to a model once, by its last attempt", async ({ writer, app }) => {
  const later = { startTime: startTime + 1 };
  const batches = [
    [call("fallback", { trace_id: "recovers", ...later })],
    [failed("first", { trace_id: "recovers" })],
    [failed("try", { trace_id: "fails" }), failed("retry", { trace_id: "fails", ...later })],
    [failed("one", { trace_id: "session" }), call("two", { trace_id: "session", messages: said("Else"), ...later })],
    [failed("probe", { call_type: "/v1/models", model: "" })],
  ];
  for (const rows of batches) await ingest(writer, rows, fromLitellm);
  for (const end of ["first", "last"])
    expect((await sampleVersion(writer, await app(), 1, end)).errors).toMatchObject({
      count: 4,
      mean: 0.5,
    });
});

test.for(["array", "gzipped lines"])(
  "a batch of 40 MB as %s is kept, with long payloads cut and marked",
  { timeout: 120_000 },
  async (form, { writer }) => {
    const messages = [{ role: "system", content: "Be brief", api_key: "hidden" }, ...said('é "word" {'.repeat(31_000))];
    const lines = Array.from({ length: 100 }, (_, index) =>
      JSON.stringify(call(`row-${index}`, { messages, prompt_tokens: index })),
    );
    lines.push('{"id": broken}', JSON.stringify(call("small")));
    const request =
      form === "array"
        ? upload(`[${lines.join()}]`)
        : upload(gzipSync(lines.join("\n")), { "content-encoding": "gzip" });
    expect(await ingestLitellm(writer, request)).toEqual({
      accepted: 101,
      duplicates: 0,
      rejected: [{ index: 100, reason: "Not valid JSON." }],
    });
    const [cut, whole] = (await records(writer)).slice(-2);
    expect(cut).toMatchObject({
      tokens: { request: 99 },
      metadata: { extra_data: { truncated_fields: ["messages"] } },
      payload: {
        hydration_status: "truncated",
        request_text: [{ api_key: "[REDACTED]" }, { content: expect.stringMatching(/^é "word"/) }],
      },
    });
    expect(whole.payload).toMatchObject({ hydration_status: "complete", request_text: said("Hi") });
  },
);

test("a large payload in a small batch is whole, and millions of values do not cost a batch", async ({ writer }) => {
  const messages = said("word ".repeat(80_000));
  await ingestLitellm(writer, upload(JSON.stringify([call("whole", { messages })])));
  await ingestLitellm(
    writer,
    upload(JSON.stringify(call("vectors", { response: { data: Array(2_100_000).fill(1) } }))),
  );
  expect((await records(writer)).map(({ payload }) => payload)).toMatchObject([
    { request_text: messages },
    { hydration_status: "truncated" },
  ]);
  await expect(ingestLitellm(writer, upload("plain", { "content-encoding": "gzip" }))).rejects.toThrow(
    "not valid gzip",
  );
});

test("a row in Latin-1 is rejected by name, and Python's NaN costs no row", () => {
  const rows = [
    Buffer.from('{"a":"é\uFFFD"}'),
    Buffer.from('{"a":"é"}', "latin1"),
    Buffer.from('{"a":[NaN, -Infinity, "NaN"]}'),
  ];
  const joined = (between) => rows.flatMap((row) => [Buffer.from(between), row]).slice(1);
  for (const parts of [joined("\n"), [Buffer.from("["), ...joined(","), Buffer.from("]")]])
    expect(readUploadRows(Buffer.concat(parts))).toEqual([
      { a: "é\uFFFD" },
      { reason: expect.stringContaining("Latin-1") },
      { a: [null, null, "NaN"] },
    ]);
});

test("duplicates among many rows with one timestamp leave no gap, and count in no total", async ({
  admin,
  writer,
  pool,
}) => {
  const now = Date.now();
  const batch = (name, count, step) =>
    Array.from({ length: count }, (_, index) => ({
      request: { id: `${name}-${index}`, timestamp: new Date(now - index * step).toISOString() },
    }));
  await ingest(writer, batch("spread", 1000, 1), fromNative);
  await pool.query("ANALYZE logs.requests");
  await ingest(writer, batch("same", 1500, 0), fromNative);
  expect(await ingest(writer, batch("same", 3000, 0).reverse(), fromNative)).toMatchObject({
    accepted: 1500,
    duplicates: 1500,
  });
  const { rows } = await pool.query(
    "SELECT (SELECT sum(requests) FROM logs.minutes)::int AS charted, (SELECT sum(requests) FROM logs.model_minutes)::int AS used",
  );
  expect(rows).toEqual([{ charted: 4000, used: 4000 }]);
  expect(await verifyTenant(admin, () => undefined)).toMatchObject({ checkpoints: [{}, { size: 4000 }] });
});

test("a version that is saved during an ingest has its hash", async ({ admin, app, writer }) => {
  const before = await app();
  await saveConfig(admin, before, { base_version: 1, content: "a: 2\n" });
  const db = new Proxy(admin.db, {
    get: (target, name) => (name === "app" ? { findUniqueOrThrow: () => before } : target[name]),
  });
  const at = (id, time, more) => ({ request: { id, timestamp: new Date(time).toISOString() }, ...more });
  const rows = [
    at("new", Date.now() + 1000),
    at("given", Date.now(), { config_version: 9 }),
    at("old", Date.now() - 2e8),
  ];
  await ingest({ ...writer, db }, rows, fromNative);
  expect(await storedRows(admin)).toMatchObject([
    { config_version: 2, policy_hash: keccak256("a: 2\n") },
    { config_version: 9, policy_hash: "" },
    { config_version: null, policy_hash: "" },
  ]);
});

test("uploads that come together each get their own count, and a row that two of them hold is new in one", async ({
  writer,
}) => {
  const send = (...ids) =>
    ingest(
      writer,
      ids.map((id) => call(id)),
      fromLitellm,
    );
  const receipts = await Promise.all([send("a", "b", "b"), send("b", "c"), send("d")]);
  expect(receipts.map(({ accepted, duplicates }) => accepted + duplicates)).toEqual([3, 2, 1]);
  expect(receipts.reduce((sum, { accepted }) => sum + accepted, 0)).toBe(4);
  expect((await storedRows(writer)).map(({ entry }) => entry)).toEqual([1, 2, 3, 4]);
});

test("texts that look like the marks of COPY come back as they were sent, and verify, as does a huge temperature", async ({
  admin,
  writer,
}) => {
  const texts = ["\\N", "\\.", "a\tb\nc\rd\\", "\\\\n"];
  const timestamp = new Date().toISOString();
  const rows = texts.map((text) => ({
    request: { id: text, timestamp, model: text, error_message: text },
    metadata: { extra_data: { [text]: text } },
    attributes: { temperature: 1e20 },
  }));
  await ingest(writer, rows, fromNative);
  expect(await storedRows(admin)).toMatchObject(texts.map((text) => ({ unique_id: text, model: text })));
  expect(await ingest(writer, rows, fromNative)).toMatchObject({ duplicates: 4 });
  expect(await verifyTenant(admin, () => undefined)).toMatchObject({ type: "verified" });
});
