import { createHash, createHmac } from "node:crypto";
import canonicalize from "canonicalize";
import { expect } from "vitest";
import { putCategory } from "@/lib/server/apps/categories/put-category";
import { approveRequest } from "@/lib/server/change-requests/approve-request";
import { submitRequest } from "@/lib/server/change-requests/submit-request";
import { rollBack } from "@/lib/server/configs/roll-back";
import { saveConfig } from "@/lib/server/configs/save-config";
import { addApp, addPerson, test } from "@/testing/database";

const eventsOf = (db, where) => db.auditEvent.findMany({ where, orderBy: { sequence: "asc" } });

test("each version has one event, in its final form, with paths and a hash but no value", async ({ admin }) => {
  const app = await addApp(admin, "limits: {rpm: 111222}\n");
  const { version } = await saveConfig(admin, await app(), {
    base_version: 1,
    content: "limits: {rpm: 333444}\n",
    message: "More",
  });
  await rollBack(admin, await app(), { version_id: "1", secrets: "restore" });

  const rows = await eventsOf(admin.db, { targetType: "config" });
  expect(rows.map(({ action }) => action)).toEqual(["create", "update", "restore"]);
  const [, row] = rows;
  const event = JSON.parse(row.canonical);
  expect(event).toEqual({
    id: row.id,
    typeURI: "http://schemas.dmtf.org/cloud/audit/1.0/event",
    schemaVersion: 1,
    keyId: admin.keyring.events.id,
    sequence: 4,
    eventTime: row.eventTime.toISOString(),
    createdAt: row.eventTime.toISOString(),
    eventName: "config.updated",
    eventType: "activity",
    action: "update",
    outcome: "success",
    initiator: { id: admin.actor.id, typeURI: "user", name: "admin@example.com" },
    target: { id: (await app()).id, typeURI: "config", name: "app" },
    observer: { id: admin.tenantId, typeURI: "system", name: "Gatebook" },
    attachments: [{ name: "details", contentType: "application/json", content: expect.any(String) }],
    tags: ["config", "app:app"],
  });
  expect(JSON.parse(event.attachments[0].content)).toMatchObject({
    version: 2,
    version_id: version.id,
    paths: ["limits.rpm"],
    content_hash: createHash("sha256").update("limits: {rpm: 333444}\n").digest("hex"),
  });
  expect(row.canonical).not.toMatch(/\b(?:111222|333444)\b/);
  expect(row.canonical).toBe(canonicalize(event));
  expect(row.signature).toBe(createHmac("sha256", admin.keyring.events.bytes).update(row.canonical).digest("hex"));
});

test("fifty writers with disagreeing clocks leave no gap, and time never runs backwards", async ({ admin }) => {
  const writer = (n) => ({ ...admin, now: () => new Date(Date.now() + ((n * 7919) % 50) * 1000) });
  await Promise.all(
    Array.from({ length: 50 }, (_, n) => putCategory(writer(n), `category-${n}`, { name: "Test", patterns: ["a"] })),
  );
  const rows = await eventsOf(admin.db);
  expect(rows.map(({ sequence }) => Number(sequence))).toEqual(Array.from({ length: 52 }, (_, n) => n + 1));
  const times = rows.map(({ eventTime }) => eventTime.getTime());
  expect(times).toEqual(times.toSorted((left, right) => left - right));
});

test("no event, no change", async ({ admin, pool }) => {
  const app = await addApp(admin, "a: 1\n");
  const request = await submitRequest(await addPerson(admin, "member"), await app(), {
    base_version: 1,
    content: "a: 2\n",
    title: "Two",
  });
  const snapshot = async () => {
    const tables = ["versions", "contents", "secrets", "activity", "approvals", "change_requests", "apps", "ledgers"];
    return (
      await pool.query(`SELECT ${tables.map((table) => `(SELECT json_agg(t) FROM ${table} t) AS ${table}`).join()}`)
    ).rows;
  };
  const before = await snapshot();
  await pool.query(
    "CREATE TRIGGER broken BEFORE INSERT ON audit_events FOR EACH ROW WHEN (NEW.target_type = 'config') EXECUTE FUNCTION refuse_change()",
  );

  await expect(saveConfig(admin, await app(), { base_version: 1, content: "api_key: new\n" })).rejects.toThrow(
    "INSERT on audit_events is refused",
  );
  await expect(approveRequest(admin, request.id)).rejects.toThrow("INSERT on audit_events is refused");
  expect(await snapshot()).toEqual(before);
});

test("Postgres itself refuses to alter history", async ({ admin, pool }) => {
  const app = await addApp(admin, "api_key: abc\n");
  const member = await addPerson(admin, "member");
  const submit = async () => submitRequest(member, await app(), { base_version: 1, content: "a: 2\n", title: "Two" });
  const [decided, pending] = [await submit(), await submit()];
  await approveRequest(admin, decided.id);

  const columns = {
    versions: "number",
    contents: "text",
    audit_events: "canonical",
    activity: "status",
    approvals: "comment",
    tree_chunks: "hashes",
  };
  const statements = [
    ...Object.entries(columns).flatMap(([table, column]) => [
      `UPDATE ${table} SET ${column} = ${column}`,
      `DELETE FROM ${table}`,
      `TRUNCATE ${table} CASCADE`,
    ]),
    "DELETE FROM secrets",
    "DELETE FROM change_requests",
    `UPDATE change_requests SET status = 'pending', applied_version = NULL WHERE id = '${decided.id}'`,
    `UPDATE change_requests SET base_version = 2 WHERE id = '${pending.id}'`,
  ];
  for (const statement of statements) {
    // A cascade reaches other tables, whose refusal must not stand in for this one's.
    const [, operation, table] = /^(\w+) (?:FROM )?(\w+)/.exec(statement);
    await expect(pool.query(statement), statement).rejects.toThrow(
      `${operation} on ${table} is refused: history is immutable`,
    );
  }
});
