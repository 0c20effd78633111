import { parse } from "csv-parse/sync";
import { expect } from "vitest";
import { updateApp } from "@/lib/server/apps/update-app";
import { setSecretPaths } from "@/lib/server/apps/set-secret-paths";
import { exportEvents } from "@/lib/server/audit/events/export-events";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { amendRequest } from "@/lib/server/change-requests/revise-request";
import { submitRequest } from "@/lib/server/change-requests/submit-request";
import { fieldHistory } from "@/lib/server/configs/blame";
import { resealApp } from "@/lib/server/configs/reseal-app";
import { rollBack } from "@/lib/server/configs/roll-back";
import { saveConfig } from "@/lib/server/configs/save-config";
import { versionText } from "@/lib/server/configs/stored-content";
import { configMap } from "@/lib/domain/testing/nested-configs";
import { addApp, addPerson, keyFor, test as base } from "@/testing/database";
import { exportChangeReport } from "./change-report";
import { countActivity } from "./count-activity";
import { listActivity } from "./read-activity";
import { readActors } from "./read-actors";

const KEY = "sk-sample-0123456789abcdefghijklmnop";
const model = (name, rpm) =>
  `  - model_name: ${name}\n    litellm_params: {model: openai/gpt-4.1, api_key: ${KEY}${name}, rpm: ${rpm}}\n`;

async function edit(ctx, app, change) {
  const now = await app();
  return { base_version: now.liveVersion, content: change(await versionText(ctx.db, now)) };
}
const save = async (ctx, app, change, message) =>
  saveConfig(ctx, await app(), { ...(await edit(ctx, app, change)), message });
const list = async (ctx, filters) => (await listActivity(ctx, { limit: 100, ...filters })).items;
const report = async (ctx, filters) =>
  (await (await exportChangeReport(ctx, { format: "jsonl", ...filters })).text())
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Version 2 was asked for by one person and approved by two. A later request is still pending. */
const test = base.extend({
  story: async ({ admin }, provide) => {
    const app = await addApp(admin, `model_list:\n${model("chat", 100)}`, "litellm");
    await updateApp(admin, await app(), { required_approvals: 2 });
    const [first, asker] = [await addPerson(admin, "approver"), await addPerson(admin, "admin")];
    const ask = async (title, change) =>
      submitRequest(asker, await app(), { ...(await edit(admin, app, change)), title });
    const { id } = await ask("=More", (text) => text.replace("rpm: 100", "rpm: 200"));
    await approveRequest(first, id);
    await approveRequest(admin, id);
    await ask("Waiting", (text) => `${text}router_settings: {timeout: 5}\n`);
    await provide({ app, first: first.actor.email, asker: asker.actor.email });
  },
});

test("the report says who changed a field, from what to what, and who approved it", async ({ admin, story }) => {
  expect(await report(admin, { path: "RPM" })).toEqual([
    {
      time: expect.stringMatching(/Z$/),
      app: "app",
      version: 2,
      operation: "update_config",
      path: "model_list[chat].litellm_params.rpm",
      type: "updated",
      before: 100,
      after: 200,
      actor: admin.actor.email,
      requester: story.asker,
      approvers: [story.first, admin.actor.email],
      message: "=More",
      risks: ["limit_raised"],
    },
  ]);
  const [row] = parse(await (await exportChangeReport(admin, { format: "csv" })).text(), { columns: true });
  expect(row).toMatchObject({ before: "100", message: "'=More", approvers: `${story.first}; ${admin.actor.email}` });
  expect(await admin.db.auditEvent.count({ where: { eventName: "changes.exported" } })).toBe(2);
  expect(await report(admin, { path: "%" })).toEqual([]);
  expect(await report(admin, { to: new Date(0) })).toEqual([]);
});

test("a secret is empty in the report: alone, in an added subtree and in a string", async ({ admin }) => {
  const app = await addApp(admin, `api_key: ${KEY}a\n`);
  await save(admin, app, () => `api_key: ${KEY}b\nmore: {token: ${KEY}c, size: -1}\nurl: postgres://u:${KEY}d@db/x\n`);
  const rows = await report(admin);
  expect(rows.map(({ path, before, after }) => [path, before, after])).toEqual([
    ["api_key", "", ""],
    ["more", null, { token: "", size: -1 }],
    ["url", null, "postgres://u:@db/x"],
    ["api_key", null, ""],
  ]);
});

test("a key sees only its app, and values only if it may read configs", async ({ admin, story }) => {
  const other = await (await addApp(admin, "rpm: 1\n", "generic", "other"))();
  const bound = keyFor(admin, "config:read", other);
  expect((await report(bound, { path: "rpm" })).map(({ app }) => app)).toEqual(["other"]);
  await expect(report(bound, { app: "app" })).rejects.toMatchObject({ code: "not_found" });
  const items = await list(keyFor(admin, "audit:read"), { path: "rpm", include: "fields" });
  expect(items.map(({ fields }) => fields)).toEqual(Array(5).fill(undefined));

  const emails = async (ctx) => (await readActors(ctx)).items.map(({ email }) => email).sort();
  expect(await emails(admin)).toEqual([admin.actor.email, story.asker, story.first].sort());
  expect(await emails(keyFor(admin, "audit:read", other))).toEqual([admin.actor.email]);
});

test("the current status gives one item a request, in the list and in the chart", async ({ admin, story }) => {
  const steps = async (filters) => {
    const items = await list(admin, filters);
    const { buckets } = await countActivity(admin, filters);
    expect(buckets.reduce((sum, { count }) => sum + count, 0)).toBe(items.length);
    return items.map((item) => `${item.summary} ${item.status} ${item.current_status}`);
  };
  expect(await steps({ status: "pending" })).toEqual(["Waiting pending pending", "=More pending approved"]);
  expect(await steps({ current_status: "pending" })).toEqual(["Waiting pending pending"]);
  expect(await steps({ current_status: "approved" })).toEqual(["=More approved approved"]);
  expect(await steps({ current_status: "approved", actor: story.asker })).toEqual(["=More pending approved"]);
  expect(await steps({ path: "router" })).toEqual(["Waiting pending pending"]);
  expect(await steps({ actor: "approver" })).toEqual([]);
  expect(await steps({ actor_contains: "st APPRO" })).toEqual(["=More applied null"]);
  expect(await steps({ actor_contains: story.asker.slice(0, 20), stream: "config" })).toEqual(["=More applied null"]);

  const [{ fields }] = await list(admin, { path: "rpm", include: "fields" });
  expect(fields).toMatchObject({ count: 1, first: [{ before: 100, after: 200 }] });
});

test("odd text does not trouble the index of paths, and resealing takes a secret out of it", async ({ admin }) => {
  const odd = { "back\\u0000": "\0", "nul\0": "\ud800", inner: { path: "decoy" }, seed: "plain-sample-value" };
  const app = await addApp(admin, JSON.stringify({ ...odd, users: [] }));
  await save(admin, app, () => JSON.stringify({ ...odd, users: [{ name: odd.seed }] }));
  const versions = async (path) => (await list(admin, { path })).map(({ version }) => version);
  expect(await versions("back\\\\u0000")).toEqual([1]);
  expect(await versions("decoy")).toEqual([]);
  expect(await versions(odd.seed)).toEqual([2]);

  await setSecretPaths(admin, await app(), { always: ["seed"], never: [] });
  await resealApp(admin, await app());
  expect(JSON.stringify(await admin.db.changedPaths.findMany())).not.toContain(odd.seed);
});

test("a field's history has that field's value, and not the list that came with it", async ({ admin, story }) => {
  const history = async (path) =>
    (await fieldHistory(admin, await story.app(), { path, limit: 50 })).items.map((item) =>
      item.field_changes.map(({ type, before, after }) => [type, before, after]),
    );
  await save(admin, story.app, () => `model_list:\n${model("other", 1)}`);
  expect(await history("model_list[chat].litellm_params.rpm")).toEqual([
    [["removed", 200, null]],
    [["updated", 100, 200]],
    [["added", null, 100]],
  ]);
  expect(await history("model_list[other].litellm_params.rpm")).toEqual([[["added", null, 1]], []]);
});

test("a rollback's reason is in the reason column of the events' CSV", async ({ admin }) => {
  const app = await addApp(admin, "a: 1\n");
  await save(admin, app, () => "a: 2\n", "Not a reason");
  await rollBack(admin, await app(), { version_id: "1", secrets: "restore", message: "It broke" });
  const csv = await exportEvents(admin, { format: "csv", sort_by: "sequence", sort_order: "asc" }, "program");
  const explained = parse(await csv.text(), { columns: true }).filter(({ reason }) => reason);
  expect(explained).toMatchObject([{ event_name: "config.rolled_back", reason: "It broke" }]);
});

test.for([
  ["litellm", (text) => text],
  ["generic", configMap],
])("in %s, a search finds the fields inside what was added or removed", async ([format, wrap], { admin }) => {
  const app = await addApp(admin, wrap(`model_list:\n${model("chat", 100)}`), format);
  await save(admin, app, () => wrap(`model_list:\n${model("other", 7)}`));
  const rows = await report(admin, { path: "params.rpm", leaves: "true" });
  expect(
    rows.map(({ version, path, before, after }) => [version, path.replace(/.*model_list/, ""), before, after]),
  ).toEqual([
    [2, "[other].litellm_params.rpm", null, 7],
    [2, "[chat].litellm_params.rpm", 100, null],
    [1, "[chat].litellm_params.rpm", null, 100],
  ]);
  const items = await list(admin, { path: "[chat].litellm_params.rpm", include: "fields" });
  expect(items.map(({ fields }) => fields.first)).toMatchObject([[{ before: 100 }], [{ after: 100 }]]);
  expect(await report(admin, { path: "params.rpm" })).toEqual([]);
  expect(
    (await report(admin, { path: "api_key", leaves: "true" })).map(({ before, after }) => before ?? after),
  ).toEqual(["", "", ""]);
  expect(await list(admin, { path: "openai/gpt" })).toEqual([]);
});

test("a search finds the fields of a mapping that replaced a value", async ({ admin }) => {
  const app = await addApp(admin, "cache: false\n");
  await save(admin, app, () => "cache: {ttl: 5}\n");
  expect(await report(admin, { path: "ttl", leaves: "true" })).toMatchObject([
    { path: "cache.ttl", type: "added", after: 5 },
  ]);
  expect((await report(admin, { path: "cache" }))[0]).toMatchObject({ path: "cache", after: { ttl: 5 } });
});

test("a change can be one item, and a step says when it only made way for a revision", async ({ admin, story }) => {
  const propose = (rpm) => edit(admin, story.app, (text) => text.replace("rpm: 200", `rpm: ${rpm}`));
  const { id } = await submitRequest(admin, await story.app(), { ...(await propose(3)), title: "Less" });
  await amendRequest(admin, id, await propose(4));
  expect(await list(admin, { path: "rpm", per: "change" })).toMatchObject([
    { status: "pending", thread: { number: 3, revision: 2, continuation: "amend" } },
    { version: 2, stream: "config", thread: { number: 1 } },
    { version: 1, thread: null },
  ]);
  expect(await list(admin, { status: "withdrawn" })).toMatchObject([{ thread: { ended_by: "amend", replaced: true } }]);
});

test("with a time zone, the report's CSV has local times", async ({ admin }) => {
  await addApp(admin, "a: 1\n");
  const [{ time }] = await report(admin, { time_zone: "Asia/Tokyo" });
  const csv = await exportChangeReport(admin, { format: "csv", time_zone: "Asia/Tokyo" });
  const local = new Date(Date.parse(time) + 9 * 3_600_000).toISOString().slice(0, 19).replace("T", " ");
  expect(parse(await csv.text(), { columns: true })).toMatchObject([{ "time (Asia/Tokyo)": local }]);
});
