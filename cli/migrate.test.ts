import { expect } from "vitest";
import { test } from "@/lib/server/testing/database";
import { readSchema, schemaDrift } from "@/scripts/schema-drift";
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
