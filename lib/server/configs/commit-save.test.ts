import { expect } from "vitest";
import { verifyTenant } from "@/lib/server/audit/verification/verify-tenant";
import { addApp, outcomesOf, test } from "@/testing/database";
import { expectWaiting } from "@/testing/locks";
import { lockApps } from "./change-app";
import { commitSave } from "./commit-save";
import { prepareChange } from "./prepare-change";
import { versionText } from "./stored-content";

/** Returns for each name a function that commits a prepared save, so that several can be started in one turn. */
async function prepareSaves(admin, names) {
  const saves = {};
  for (const name of names) {
    const app = await (await addApp(admin, "size: 1\n", "generic", name))();
    const change = await prepareChange(admin, app, `owner: "${name} \\\\ {é}"\n`);
    saves[name] = Object.assign(
      (message) => commitSave(admin, app, { change, baseVersion: 1, message, way: { via: "edit", by: admin.actor } }),
      { app },
    );
  }
  return saves;
}

const countCommits = async (pool) =>
  (await pool.query("SELECT DISTINCT xmin::text FROM versions WHERE number = 2")).rowCount;

test("saves that come together share one commit, and of two to one app only one wins", async ({ admin, pool }) => {
  const { one, two } = await prepareSaves(admin, ["one", "two"]);
  expect(await outcomesOf([one(), two(), two()])).toEqual(["ok", "ok", "version_conflict"]);
  expect(await countCommits(pool)).toBe(1);
  for (const { app } of [one, two]) expect(await versionText(admin.db, app, 2)).toBe(`owner: "${app.name} \\\\ {é}"\n`);
  expect(await verifyTenant(admin, () => undefined)).toMatchObject({ type: "verified", versions: 4 });
});

test("a save whose app is locked waits alone", async ({ admin, pool }) => {
  const { busy, free } = await prepareSaves(admin, ["busy", "free"]);
  let waiting;
  await admin.db.$transaction(async (tx) => {
    await lockApps(tx, [busy.app.id], "wait");
    waiting = busy();
    expect((await free()).number).toBe(2);
    await expectWaiting(pool, 1);
  });
  expect((await waiting).number).toBe(2);
});

test("a save that Postgres refuses takes no other along", async ({ admin, pool }) => {
  const { bad, good } = await prepareSaves(admin, ["bad", "good"]);
  await pool.query("ALTER TABLE versions ADD CHECK (message <> 'refused')");
  const results = await Promise.allSettled([bad("refused"), good()]);
  expect(results.map(({ status }) => status)).toEqual(["rejected", "fulfilled"]);
  expect(await admin.db.auditEvent.count({ where: { eventName: "config.updated" } })).toBe(1);
});
