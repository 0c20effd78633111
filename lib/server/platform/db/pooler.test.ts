import { expect, onTestFinished } from "vitest";
import { test } from "@/testing/database";
import { copyRows } from "./copy-rows";
import { databaseOn, isBehindPooler, openPool, prepared } from "./database";
import { Prisma } from "./generated/client";

const SETTINGS = `concat_ws(' ', current_setting('TimeZone'), current_setting('lock_timeout'),
  current_setting('extra_float_digits'), '2026-03-02 09:30'::timestamptz)`;
const WANTED = "UTC 10s 3 2026-03-02 09:30:00+00";

function open(url, pooler) {
  const address = new URL(url);
  address.searchParams.append("options", "-c TimeZone=Asia/Tokyo -c DateStyle=German -c extra_float_digits=0");
  const pool = openPool(address.href, pooler);
  onTestFinished(() => pool.end());
  return pool;
}

test.for([
  ["auto", false],
  ["on", true],
])("with the pooler on %s, every way in has Gatebook's settings", async ([pooler, isBehind], { url }) => {
  const pool = open(url, pooler);
  const db = databaseOn(pool);
  const select = Prisma.sql`SELECT ${Prisma.raw(SETTINGS)} AS seen WHERE ${"a"} = 'a'`;
  const copied = [];
  await copyRows(db, select, (bytes, bounds) => copied.push({ seen: bytes.toString("utf8", ...bounds) }));
  const answers = [
    copied,
    (await pool.query(`SELECT ${SETTINGS} AS seen`)).rows,
    await db.$queryRaw(select),
    await db.$transaction((tx) => tx.$queryRaw(select), { isolationLevel: "RepeatableRead" }),
  ];
  expect(answers).toEqual(Array(4).fill([{ seen: WANTED }]));
  expect(isBehindPooler(pool)).toBe(isBehind);
});

test("behind a pooler nothing stays on the backend, and answers keep their shape, also after an error", async ({
  url,
}) => {
  const pool = open(url, "on");
  await databaseOn(pool).$queryRaw(prepared`SELECT ${1}::int`);
  const client = await pool.connect();
  const [, , { rows }] = await client.query(
    "BEGIN; COMMIT; SELECT current_setting('TimeZone') AS zone, (SELECT count(*)::int FROM pg_prepared_statements) AS kept",
  );
  expect(rows).toEqual([{ zone: "Asia/Tokyo", kept: 0 }]);
  await expect(client.query("NOT SQL")).rejects.toThrow("syntax error");
  expect((await client.query("VACUUM tenants")).command).toBe("VACUUM");
  await expect(client.query("SELECT 1 / $1", [0])).rejects.toThrow("zero");
  expect(await client.query("DELETE FROM tenants WHERE name = $1", ["none"])).toMatchObject({
    command: "DELETE",
    rowCount: 0,
  });
  client.release();
});
