import { expect } from "vitest";
import { updateUser } from "@/lib/server/access/people/update-user";
import { deleteCategory } from "@/lib/server/apps/categories/delete-category";
import { putCategory } from "@/lib/server/apps/categories/put-category";
import { rollBack } from "@/lib/server/configs/roll-back";
import { saveConfig } from "@/lib/server/configs/save-config";
import { addApp, addPerson, outcomesOf, test } from "@/testing/database";
import { approveRequest } from "./approve-request";
import { rejectRequest, withdrawRequest } from "./decline-request";
import { submitRequest } from "./submit-request";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const submit = async (member, app, value) =>
  submitRequest(member, await app(), { base_version: 1, content: `a: ${value}\n`, title: "Test" });

test("ten requests on one base, approved at once: one is applied and nine are stale", async ({ admin }) => {
  const app = await addApp(admin, "a: start\n");
  const member = await addPerson(admin, "member");
  const requests = await Promise.all(times(10, (n) => submit(member, app, n)));
  expect(await outcomesOf(requests.map(({ id }) => approveRequest(admin, id)))).toEqual([
    "ok",
    ...times(9, () => "stale"),
  ]);
  expect(await admin.db.changeRequest.count({ where: { status: "stale" } })).toBe(9);
  expect(await admin.db.version.count()).toBe(2);
});

test("an approval, a rejection and a withdrawal at once: one wins", async ({ admin }) => {
  const app = await addApp(admin, "a: start\n");
  const member = await addPerson(admin, "member");
  const { id } = await submit(member, app, 1);
  const outcomes = await outcomesOf([
    approveRequest(admin, id),
    rejectRequest(admin, id, "No"),
    withdrawRequest(member, id),
  ]);
  expect(outcomes).toEqual(["not_pending", "not_pending", "ok"]);
  expect(await admin.db.activity.count({ where: { stream: "change_request" } })).toBe(2);
});

test("an approval that waits for the lock sees the edit that held it", async ({ admin, pool }) => {
  const app = await addApp(admin, "a: start\n");
  const { id } = await submit(await addPerson(admin, "member"), app, 1);
  const record = await app();
  let approval;
  await admin.db.$transaction(async (tx) => {
    await saveConfig({ ...admin, db: tx }, record, { base_version: 1, content: "a: edited\n" });
    approval = outcomesOf([approveRequest(admin, id)]);
    const waiting = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    await expect.poll(async () => (await pool.query(waiting)).rowCount, { timeout: 20_000 }).toBe(1);
  });
  expect(await approval).toEqual(["stale"]);
  expect((await app()).liveVersion).toBe(2);
});

test("twenty edits on one base: one is saved", async ({ admin }) => {
  const app = await (await addApp(admin, "a: start\n"))();
  const outcomes = await outcomesOf(
    times(20, (n) => saveConfig(admin, app, { base_version: 1, content: `api_key: key-${n}\n` })),
  );
  expect(outcomes).toEqual(["ok", ...times(19, () => "version_conflict")]);
  expect([await admin.db.version.count(), await admin.db.secret.count()]).toEqual([2, 1]);
});

test("ten rollbacks to one version without a base: one version is made", async ({ admin }) => {
  const app = await addApp(admin, "a: 1\n");
  await saveConfig(admin, await app(), { base_version: 1, content: "a: 2\n" });
  const record = await app();
  const results = await Promise.all(times(10, () => rollBack(admin, record, { version_id: "1", secrets: "restore" })));
  expect(results.filter(({ changed }) => changed)).toHaveLength(1);
  expect(await admin.db.version.count()).toBe(3);
});

test("selecting a category while it is deleted: exactly one of the two happens", async ({ admin }) => {
  for (const id of times(8, (n) => `category-${n}`)) {
    await putCategory(admin, id, { name: "Test", patterns: ["a"] });
    const app = await (await addApp(admin, "{}", "native", id))();
    const select = saveConfig(admin, app, { base_version: 1, content: `custom_categories: [{definition: ${id}}]` });
    expect([
      ["in_use", "ok"],
      ["invalid_config", "ok"],
    ]).toContainEqual(await outcomesOf([select, deleteCategory(admin, id)]));
  }
});

test("two admins who demote each other at once leave one admin", async ({ admin }) => {
  const other = await addPerson(admin, "admin");
  const demote = (actor, target) => updateUser(actor, target.actor.id, { role: "member" });
  expect(await outcomesOf([demote(admin, other), demote(other, admin)])).toEqual(["in_use", "ok"]);
});
