import { expect } from "vitest";
import { readSchema, schemaDrift } from "@/scripts/schema-drift";
import { testOnEmptyDatabase as test } from "@/testing/database";
import { migrate, readMigrations } from "./migrate";

test("the migrations and the Prisma schema agree, and a disagreement would show", async ({ pool, url }) => {
  await migrate(pool);
  expect(await schemaDrift(url)).toBe("");
  expect(await schemaDrift(url, readSchema().replace("model Tenant {", "model Tenant {\n  motto String?"))).toContain(
    'ADD COLUMN     "motto"',
  );
});

test("replicas that start together migrate once", async ({ pool }) => {
  const applied = await Promise.all([migrate(pool), migrate(pool), migrate(pool)]);
  expect(applied.flat()).toEqual(readMigrations().map(({ name }) => name));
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
  const all = readMigrations();
  await migrate(
    pool,
    all.slice(
      0,
      all.findIndex(({ name }) => name.endsWith("_outside_services")),
    ),
  );
  await pool.query(`
    INSERT INTO tenants (id, name, handle, created_at) VALUES (gen_random_uuid(), 'Test', 'test', now());
    INSERT INTO users (id, tenant_id, email, name, role, oidc_subject, idp_groups, created_at)
    SELECT gen_random_uuid(), id, email, '', 'member', subject, groups::text[], now()
    FROM tenants, (VALUES ('a', 'one', '{}'), ('b', 'two', '{Search}'), ('c', NULL, '{}')) AS people (email, subject, groups)`);
  await migrate(pool);
  const { rows } = await pool.query("SELECT unknown_groups AS cause FROM users ORDER BY email");
  expect(rows.map(({ cause }) => cause)).toEqual(["not_recorded", null, null]);
});
