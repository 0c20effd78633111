import { randomBytes, randomUUID } from "node:crypto";
import { inject, test as base } from "vitest";
import { createUser } from "@/lib/server/access/people/create-user";
import { toPerson } from "@/lib/server/access/sign-in/authenticate";
import { createTenant } from "@/lib/server/access/tenants/create-tenant";
import { createApp } from "@/lib/server/apps/create-app";
import { findApp } from "@/lib/server/configs/app-record";
import { contextFor } from "@/lib/server/context";
import { openKeyring } from "@/lib/server/platform/crypto/keyring";
import { databaseOn, openPool } from "@/lib/server/platform/db/database";
import { connectTo, isOnClickHouse, newClickHouseDatabase } from "./clickhouse";
import { copyDatabase, newDatabase } from "./postgres";

/** Each test gets a migrated database of its own on the one real Postgres. */
export const test = base.extend({
  url: async ({ task: _task }, provide) => provide(await copyDatabase(inject("postgresUrl"), inject("migratedUrl"))),
  pool: async ({ url }, provide) => {
    const pool = openPool(url);
    await provide(pool);
    await pool.end();
  },
  masterKey: ({ task: _task }, provide) => provide(randomBytes(32)),
  clickhouse: async ({ task: _task }, provide) => {
    const database = isOnClickHouse ? newClickHouseDatabase() : undefined;
    const clickhouse = database && connectTo(database.url);
    await provide(clickhouse);
    await clickhouse?.close();
    await database?.drop();
  },
  services: async ({ pool, masterKey, clickhouse }, provide) => {
    const db = databaseOn(pool);
    await provide({ db, clickhouse, keyring: await openKeyring(db, masterKey), now: () => new Date() });
  },
  admin: async ({ services }, provide) => {
    const user = await createTenant(services, {
      name: "Test",
      admin: { email: "admin@example.com", password: "test-password" },
    });
    await provide(contextFor(services, user.tenantId, toPerson(user)));
  },
});

export const testOnEmptyDatabase = test.extend({
  url: async ({ task: _task }, provide) => provide(await newDatabase(inject("postgresUrl"))),
});

export async function addPerson(admin, role) {
  const user = await createUser(admin, { email: `${role}-${randomUUID()}@example.com`, name: `Test ${role}`, role });
  return contextFor(admin, admin.tenantId, toPerson(user));
}

/** Returns a function that reads the app as it is at that moment. */
export async function addApp(admin, content, format = "generic", name = "app") {
  await createApp(admin, { name, format, content });
  return () => findApp(admin, name);
}

/** How each of several racing calls ended: "ok", or its refusal's code. */
export async function outcomesOf(calls) {
  const results = await Promise.allSettled(calls);
  return results.map((result) => (result.status === "fulfilled" ? "ok" : (result.reason.code ?? result.reason))).sort();
}

export function keyFor(admin, scope, app) {
  return contextFor(admin, admin.tenantId, {
    type: "api_key",
    id: randomUUID(),
    name: "Test key",
    scopes: [scope],
    appId: app?.id ?? null,
    creatorId: admin.actor.id,
  });
}

/** What the database's owner can do, before changing history. */
export const REMOVE_GUARDS = `DO $$ DECLARE statement text; BEGIN FOR statement IN
  SELECT format('ALTER TABLE %I DISABLE TRIGGER USER', tablename) FROM pg_tables WHERE schemaname = 'public' UNION ALL
  SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) FROM pg_constraint WHERE contype = 'f'
LOOP EXECUTE statement; END LOOP; END $$`;
