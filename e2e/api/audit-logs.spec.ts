import { createHash, verify } from "node:crypto";
import canonicalize from "canonicalize";
import { parse as parseCsv } from "csv-parse/sync";
import { replacing } from "@/e2e/support/api";
import { test as base, expect } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

const test = base.extend({
  /** A short history with every outcome, a key that reads it, and all its events, newest first. */
  log: async ({ admin, member, nobody }, provide) => {
    await admin.addApp(LITELLM);
    await admin.put("/apps/chat/config", {
      ...(await admin.changed(replacing("timeout: 30", "timeout: 31"))),
      message: 'ÜBER 100% "sure"',
    });
    await admin.post(
      `/change-requests/${(await member.propose(replacing("timeout: 31", "timeout: 32"), "=1+1 数据\nsecond line")).id}/reject`,
      { reason: "No" },
    );
    await admin.post("/apps/chat/rollback", { version_id: "1" });
    await nobody.send("POST", "/tokens", { email: member.email, password: "wrong" });
    await admin.delivered();
    const key = await admin.key(["audit:read"]);
    const list = (query) => key.get(`/api/audit-logs?${new URLSearchParams(query)}`);
    await provide({ key, list, all: (await list({})).audit_logs });
  },
});

const ids = (events) => events.map(({ id }) => id);

test("every filter, singular and plural, returns exactly what matches", async ({ log: { list, all }, member }) => {
  const fields = {
    action: [(event) => event.action, "create", "restore"],
    outcome: [(event) => event.outcome, "failure", "pending"],
    event_type: [(event) => event.eventType, "control", "monitor"],
    initiator_id: [(event) => event.initiator.id, member.id, "system"],
    initiator_type: [(event) => event.initiator.typeURI, "api_key", "system"],
    target_id: [(event) => event.target.id, member.id, all[0].target.id],
    target_type: [(event) => event.target.typeURI, "config", "mcp_client"],
    request_method: [(event) => event.requestMethod, "PUT", "GET"],
    request_ip: [(event) => event.requestIP, "127.0.0.1", "203.0.113.1"],
  };
  const { eventTime: middle } = all[5];
  const [day, inKolkata] = [
    middle.slice(0, 10),
    new Date(Date.parse(middle) + 19_800_000).toISOString().replace("Z", "+05:30"),
  ];
  const cases = [
    ...Object.entries(fields).flatMap(([name, [read, one, other]]) => [
      [{ [name]: one }, (event) => read(event) === one],
      [{ [name]: other, [`${name}s`]: JSON.stringify([one]) }, (event) => read(event) === one],
      [{ [`${name}s`]: JSON.stringify([one, other]) }, (event) => [one, other].includes(read(event))],
    ]),
    [{ request_path: "/api/v1/apps/chat" }, (event) => event.requestPath?.startsWith("/api/v1/apps/chat")],
    [
      { request_paths: '["/api/v1/keys","/api/v1/a_ps","/api/v1/tok"]' },
      (event) => /^\/api\/v1\/(?:keys|tok)/.test(event.requestPath),
    ],
    [{ tags: '["session","app:chat"]' }, ({ tags }) => tags.includes("session") || tags.includes("app:chat")],
    [{ search: 'über 100% "SURE"' }, (event) => event.eventName === "config.updated"],
    [{ search: "%" }, (event) => event.eventName === "config.updated"],
    [{ search: "数据", outcome: "pending" }, (event) => event.eventName === "change_request.submitted"],
    [{ start_date: inKolkata }, (event) => event.eventTime >= middle],
    [{ end_date: middle }, (event) => event.eventTime <= middle],
    [{ start_date: day, end_date: day }, (event) => event.eventTime.startsWith(day)],
    [{ period: "24h", end_date: "2020-01-01" }, () => true],
  ];
  for (const [query, matches] of cases) {
    const [{ audit_logs: found, total }, expected] = [await list(query), all.filter(matches)];
    expect(expected.length, JSON.stringify(query)).toBeGreaterThan(0);
    expect([ids(found), total], JSON.stringify(query)).toEqual([ids(expected), expected.length]);
  }
  expect(await list({ end_date: "2020-01-01" })).toEqual({
    audit_logs: [],
    total: 0,
    page: 1,
    limit: 100,
    total_pages: 0,
    has_more: false,
  });
});

test("pages and cursors give each event once in every order, also while events arrive", async ({
  log: { list, all },
  admin,
}) => {
  const page = await list({ page: 2, limit: 4, sort_order: "asc" });
  expect(page).toMatchObject({
    total: all.length,
    page: 2,
    limit: 4,
    total_pages: Math.ceil(all.length / 4),
    has_more: true,
  });
  expect(ids(page.audit_logs)).toEqual(ids(all.toReversed().slice(4, 8)));
  expect(ids((await list({ page: 2, limit: 2, action: "create" })).audit_logs)).toEqual(
    ids(all.filter(({ action }) => action === "create").slice(2, 4)),
  );
  expect((await list({ page: 99 })).audit_logs).toEqual([]);

  const byMethod = all
    .toReversed()
    .sort((one, other) => (one.requestMethod ?? "").localeCompare(other.requestMethod ?? ""));
  for (const [order, expected] of [
    [{ sort_by: "request_method", sort_order: "asc" }, byMethod],
    [{}, all],
  ]) {
    const seen = [];
    for (
      let answer = await list({ ...order, limit: 3 });
      ;
      answer = await list({ ...order, limit: 3, page: 50, cursor: answer.next_cursor })
    ) {
      seen.push(...answer.audit_logs);
      if (!answer.has_more) break;
      if (expected === all) await admin.key(["config:read"]);
    }
    expect(ids(seen)).toEqual(ids(expected));
  }
  expect((await list({ action: "create" })).total).toBe((await list({ action: "create" })).audit_logs.length);
});

test("bad values are 400 and name their parameter, and only a key gets in", async ({
  log: { key, list },
  admin,
  nobody,
}) => {
  const plurals = [
    "actions",
    "outcomes",
    "event_types",
    "initiator_ids",
    "initiator_types",
    "target_ids",
    "target_types",
    "request_methods",
    "request_paths",
    "request_ips",
    "tags",
  ];
  const bad = [
    ...plurals.flatMap((name) => [`${name}=create`, `${name}=[1]`, `${name}={}`]),
    ...[
      "action",
      "outcome",
      "event_type",
      "initiator_type",
      "target_type",
      "sort_by",
      "sort_order",
      "start_date",
      "end_date",
      "period",
      "cursor",
      "page",
      "limit",
    ].map((name) => `${name}=nonsense`),
    ...["search", "initiator_id", "target_id", "request_method", "request_path", "request_ip"].map(
      (name) => `${name}=%00`,
    ),
    ...[
      "page=0",
      "page=1.5",
      "limit=0",
      "limit=1001",
      'actions=["nonsense"]',
      "start_date=2030-02-30",
      "end_date=2030-01-01T00:00",
      "period=0h",
      "period=-1d",
    ],
    "start_date=2030-01-02&end_date=2030-01-01",
    `cursor=${(await list({ limit: 1 })).next_cursor}&sort_order=asc`,
  ];
  for (const query of bad) {
    const { status, json } = await key.send("GET", `/api/audit-logs?${query}`);
    expect([status, json], query).toEqual([
      400,
      { status_code: 400, error: { code: "invalid_request", message: expect.stringContaining(query.split("=")[0]) } },
    ]);
  }
  expect(await nobody.outcome("GET", "/api/audit-logs", undefined, { "x-api-key": key.token })).toBe(
    "401 unauthorized",
  );
  expect(
    await nobody.outcome("GET", "/api/audit-logs/", undefined, { cookie: await nobody.cookieOf(admin.email) }),
  ).toBe("403 forbidden");
  const bound = await (await admin.key(["audit:read"], "chat")).get("/api/audit-logs");
  expect(bound.audit_logs.filter(({ tags }) => !tags.includes("app:chat"))).toEqual([]);
});

test("one event, its verification, the filter values and each export agree with the list", async ({
  log: { key, list, all },
  member,
}) => {
  const [newest] = all;
  expect(await key.get(`/api/audit-logs/${newest.id}`)).toEqual({ audit_log: newest });
  expect(await key.get(`/api/audit-logs/${newest.id}/verify`)).toEqual({
    valid: true,
    algorithm: "HMAC-SHA256",
    key_id: newest.keyId,
  });
  expect(await key.get("/api/audit-logs/filterdata")).toMatchObject({
    outcomes: ["failure", "pending", "success"],
    initiators: expect.arrayContaining([{ id: member.id, name: member.email }]),
  });

  const expected = all.filter(({ tags }) => tags.includes("app:chat"));
  const exported = async (format, filter = 'tags=["app:chat"]') => {
    const response = await fetch(`${key.url}/api/audit-logs/export?format=${format}&${filter}`, {
      headers: { authorization: `Bearer ${key.token}` },
    });
    return response.text();
  };
  const lines = async (format) => (await exported(format)).trimEnd().split("\n");
  expect([JSON.parse(await exported("json")), JSON.parse(await exported("json", "action=backup"))]).toEqual([
    expected,
    [],
  ]);
  expect((await lines("jsonl")).map((line) => JSON.parse(line))).toEqual(expected);
  expect(
    (await lines("syslog")).map((line) =>
      JSON.parse(/^<1\d\d>1 \S+Z - gatebook - \S+ \[meta sequenceId="\d+"\] ([ -~]+)$/.exec(line)[1]),
    ),
  ).toEqual(expected);
  const rows = parseCsv(await exported("csv"), { columns: true });
  expect([ids(rows), rows.find(({ outcome }) => outcome === "pending").target_name]).toEqual([
    ids(expected),
    "'=1+1 数据\nsecond line",
  ]);
  expect((await list({ action: "export" })).total).toBe(5);
});

test("the checkpoint and its proofs can be checked with nothing but the served events", async ({
  log: { key, all },
}) => {
  const sha = (prefix, ...parts) =>
    createHash("sha256")
      .update(Buffer.concat([Buffer.of(prefix), ...parts]))
      .digest();
  const leaves = all.toReversed().map(({ signature: _, ...event }) => sha(0, Buffer.from(canonicalize(event))));
  function rootOf(hashes) {
    const split = 2 ** Math.ceil(Math.log2(hashes.length) - 1);
    return hashes.length === 1 ? hashes[0] : sha(1, rootOf(hashes.slice(0, split)), rootOf(hashes.slice(split)));
  }
  const hex = (start, end) => rootOf(leaves.slice(start, end)).toString("hex");
  const { origin, size, root, signature, public_key: publicKey } = await key.get("/ledgers/audit/checkpoint");
  expect([size, root]).toEqual([all.length, hex(0)]);
  expect(
    verify(
      null,
      Buffer.from(`${origin}\n${size}\n${rootOf(leaves).toString("base64")}\n`),
      publicKey,
      Buffer.from(signature, "base64"),
    ),
  ).toBe(true);
  expect(await key.get("/ledgers/audit/proof?entry=4&size=7")).toEqual({ hashes: [hex(2, 3), hex(0, 2), hex(4, 7)] });
  expect(await key.get("/ledgers/audit/consistency?from=6&to=7")).toEqual({
    hashes: [hex(4, 6), hex(6, 7), hex(0, 4)],
  });
  for (const query of ["proof?entry=0", "proof?entry=5&size=4", "proof?entry=1&size=999", "consistency?from=7&to=6"])
    expect(await key.outcome("GET", `/ledgers/audit/${query}`)).toBe("400 invalid_request");
});
