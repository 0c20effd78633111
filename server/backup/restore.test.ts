import { Readable } from "node:stream";
import { expect } from "vitest";
import { readMigrations } from "@/server/postgres/migrate";
import { testOnEmptyDatabase as test } from "@/testing/database";
import { restoreInto } from "./restore";

const NOTES = { name: "98_notes", sql: "CREATE TABLE notes (id int PRIMARY KEY)" };
const LATER = { name: "99_later", sql: "ALTER TABLE notes ADD twice int; UPDATE notes SET twice = 2 * id" };

/** Restores a backup that holds these rows of one table, into a Gatebook that has these further migrations. */
async function restore(pool, rows, further) {
  const manifest = {
    migrations: [...readMigrations(), NOTES].map(({ name }) => name),
    tables: [{ name: "public.notes", columns: ["id"] }],
    log_days: [],
    sequences: [],
  };
  const client = await pool.connect();
  const section = () => Readable.from([Buffer.from(rows)]);
  await restoreInto(client, manifest, section, [...readMigrations(), ...further]).finally(() => client.release(true));
}

test("an older backup's rows go through the later migrations", async ({ pool }) => {
  await restore(pool, "1\n2\n", [NOTES, LATER]);
  expect((await pool.query("SELECT * FROM notes ORDER BY id")).rows).toEqual([
    { id: 1, twice: 2 },
    { id: 2, twice: 4 },
  ]);
});

test.for([
  ["is from a newer Gatebook", "1\n", [], /newer Gatebook/],
  ["has a row that Postgres refuses", "1\n1\n", [NOTES], /duplicate key/],
  ["fails a later migration", "1\n", [NOTES, { ...LATER, sql: "SELECT 1 / 0" }], /zero/],
])("a backup that %s leaves no table behind", async ([, rows, further, cause], { pool }) => {
  await expect(restore(pool, rows, further)).rejects.toThrow(cause);
  expect((await pool.query("SELECT tablename FROM pg_tables WHERE schemaname IN ('public', 'logs')")).rows).toEqual([]);
});
