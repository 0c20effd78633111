import { expect } from "vitest";
import { readSchema, schemaDrift } from "@/scripts/schema-drift";
import { testOnEmptyDatabase as test } from "@/testing/database";
import { migrate, readMigrations } from "./migrate";

function migrateUpTo(pool, suffix) {
  const all = readMigrations();
  return migrate(
    pool,
    all.slice(
      0,
      all.findIndex(({ name }) => name.endsWith(suffix)),
    ),
  );
}

test("the migrations and the Prisma schema agree, and a disagreement would show", async ({ pool, url }) => {
  await migrate(pool);
  expect(await schemaDrift(url)).toBe("");
  expect(await schemaDrift(url, readSchema().replace("model Tenant {", "model Tenant {\n  motto String?"))).toContain(
    'ADD COLUMN     "motto"',
  );
});

test("replicas that start together migrate once", async ({ pool }) => {
  const applied = await Promise.all([migrate(pool), migrate(pool), migrate(pool)]);
  expect(applied.flat().sort()).toEqual(readMigrations().map(({ name }) => name));
});

test("a migration waits for its locks without the limit that a request has", async ({ pool }) => {
  await migrate(pool, [{ name: "first", sql: "CREATE TABLE seen AS SELECT current_setting('lock_timeout') AS wait" }]);
  const { rows } = await pool.query("SELECT wait, current_setting('lock_timeout') AS usual FROM seen");
  expect(rows).toEqual([{ wait: "0", usual: "10s" }]);
});

test("a failing migration leaves nothing behind", async ({ pool }) => {
  await expect(migrate(pool, [{ name: "broken", sql: "CREATE TABLE half (id int); SELECT 1 / 0" }])).rejects.toThrow(
    /zero/,
  );
  const { rows } = await pool.query(
    "SELECT to_regclass('half') AS half, (SELECT count(*)::int FROM _prisma_migrations) AS recorded",
  );
  expect(rows).toEqual([{ half: null, recorded: 0 }]);
});

test("an edited migration and a newer database are refused", async ({ pool }) => {
  await migrate(pool, [{ name: "first", sql: "SELECT 1" }]);
  await expect(migrate(pool, [{ name: "first", sql: "SELECT 2" }])).rejects.toThrow(/first was changed/);
  await expect(migrate(pool, [])).rejects.toThrow(/newer than this Gatebook/);
});

test("someone whom the first release stored without groups has unknown ones until they sign in again", async ({
  pool,
}) => {
  await migrateUpTo(pool, "_outside_services");
  await pool.query(`
    INSERT INTO tenants (id, name, handle, created_at) VALUES (gen_random_uuid(), 'Test', 'test', now());
    INSERT INTO users (id, tenant_id, email, name, role, oidc_subject, idp_groups, created_at)
    SELECT gen_random_uuid(), id, email, '', 'member', subject, groups::text[], now()
    FROM tenants, (VALUES ('a', 'one', '{}'), ('b', 'two', '{Search}'), ('c', NULL, '{}')) AS people (email, subject, groups)`);
  await migrate(pool);
  const { rows } = await pool.query("SELECT unknown_groups AS cause FROM users ORDER BY email");
  expect(rows.map(({ cause }) => cause)).toEqual(["not_recorded", null, null]);
});

test("stored requests are numbered within their tenant in the order of creation, and a resubmission joins its thread", async ({
  pool,
}) => {
  await migrateUpTo(pool, "_request_threads");
  await pool.query(`
    INSERT INTO tenants (id, name, handle, created_at) SELECT md5(name)::uuid, name, name, now() FROM unnest('{one,two}'::text[]) name;
    INSERT INTO apps (id, tenant_id, name, format, live_version, access, secret_paths, created_at)
    SELECT id, id, 'app', 'generic', 2, '{}', '{}', now() FROM tenants;
    CREATE TEMP TABLE given (title, tenant, minute, original, status) AS VALUES
      ('e', 'one', 5, 'c', 'pending'), ('d', 'one', 4, NULL, 'rejected'), ('c', 'one', 3, 'a', 'stale'),
      ('b', 'two', 2, NULL, 'pending'), ('a', 'one', 1, NULL, 'stale');
    INSERT INTO contents (id, app_id, text, changes) SELECT md5(title)::uuid, md5(tenant)::uuid, '', '[]' FROM given;
    INSERT INTO change_requests (id, tenant_id, app_id, title, operation, base_version, content_id, content_hash, requester,
      requester_id, owner_id, required_approvals, created_at, status, resubmitted_from)
    SELECT md5(title)::uuid, md5(tenant)::uuid, md5(tenant)::uuid, title, 'update', 1, md5(title)::uuid, '', '{}',
      md5('')::uuid, md5('')::uuid, 1, now() + minute * interval '1 minute', status::request_status, md5(original)::uuid FROM given`);
  await migrate(pool);
  const { rows } = await pool.query(
    "SELECT title || ' #' || number || '.' || revision AS name FROM change_requests ORDER BY 1",
  );
  expect(rows.map(({ name }) => name)).toEqual(["a #1.1", "b #1.1", "c #1.2", "d #2.1", "e #1.3"]);
});
