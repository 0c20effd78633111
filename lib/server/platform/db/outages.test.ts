import { expect, onTestFinished } from "vitest";
import { saveConfig } from "@/lib/server/configs/save-config";
import { errorResponse } from "@/lib/server/http/error-response";
import { addApp, test } from "@/testing/database";
import { limitLoneWrites } from "./commit-limit";
import { copyRows } from "./copy-rows";
import { databaseOn, openPool, POOL_SIZE, prepared } from "./database";
import { Prisma } from "./generated/client";

function poolWith(url, option, pooler) {
  const address = new URL(url);
  address.searchParams.append("options", `-c ${option}`);
  const pool = openPool(address.href, pooler);
  onTestFinished(() => pool.end());
  return pool;
}

async function answerTo(call) {
  const response = errorResponse(await call.catch((error) => error), "id");
  return `${response.status} after ${response.headers.get("retry-after")}: ${(await response.json()).error.message}`;
}

async function whileHeld(pool, statement, work) {
  const holder = await pool.connect();
  await holder.query(`BEGIN; ${statement}`);
  await work().finally(() => holder.query("ROLLBACK").finally(() => holder.release()));
}

const rename = (db) => db.tenant.updateMany({ data: { name: "Renamed" } });

const WAYS_IN = {
  model: (db) => db.tenant.count(),
  write: rename,
  raw: (db) => db.$queryRaw`SELECT name FROM tenants`,
  prepared: (db) => db.$queryRaw(prepared`SELECT name FROM tenants WHERE name = ${"Test"}`),
  transaction: (db) => db.$transaction(rename),
  snapshot: (db) => db.$transaction((tx) => tx.tenant.count(), { isolationLevel: "RepeatableRead" }),
  copy: (db) => copyRows(db, Prisma.sql`SELECT name FROM tenants`, () => undefined),
};

test.for(["off", "on"])("with the pooler %s, every wait for a lock ends in 503", async (pooler, { url, pool }) => {
  const db = databaseOn(poolWith(url, "lock_timeout=20ms", pooler));
  await whileHeld(pool, "LOCK TABLE tenants", async () => {
    for (const [way, call] of Object.entries(WAYS_IN))
      expect(await answerTo(call(db)), way).toMatch(/^503 after 1: .*waited too long for a lock/);
  });
});

test("saves that queue behind a shared commit get 503, are not tried again, and leave nothing", async ({
  admin,
  url,
  pool,
}) => {
  const apps = [];
  for (const name of ["one", "two", "three"]) apps.push(await (await addApp(admin, "a: 1\n", "generic", name))());
  const impatient = poolWith(url, "lock_timeout=50ms");
  const ctx = { ...admin, db: databaseOn(impatient) };
  const save = (app) => saveConfig(ctx, app, { base_version: 1, content: "a: 2\n" });
  const count = "SELECT (SELECT count(*) FROM versions) AS versions, (SELECT count(*) FROM audit_events) AS events";
  const before = (await pool.query(count)).rows;
  let timeouts = 0;
  impatient.on("connect", ({ connection }) => connection.on("errorMessage", () => timeouts++));
  await whileHeld(pool, "SELECT FROM ledgers FOR UPDATE", async () => {
    for (const answer of await Promise.all(apps.map((app) => answerTo(save(app)))))
      expect(answer).toMatch(/^503 after 1: .*waited too long for a lock/);
  });
  expect(timeouts).toBeOneOf([1, 2, 3]);
  expect((await pool.query(count)).rows).toEqual(before);
  for (const app of apps) expect((await save(app)).version.number).toBe(2);
});

test("a pool without a free connection, and a transaction that outlasts its limit, get 503", async ({
  admin: { db },
  pool,
}) => {
  const late = db.$transaction(
    async (tx) => {
      await rename(tx);
      for (;;) await tx.$executeRaw`SELECT pg_sleep(0.02)`;
    },
    { timeout: 50 },
  );
  expect(await answerTo(late)).toMatch(/^503 after 1: .*rolled back/);
  expect((await db.tenant.findFirstOrThrow()).name).toBe("Test");

  const taken = await Promise.all(Array.from({ length: POOL_SIZE }, () => pool.connect()));
  pool.options.connectionTimeoutMillis = 20;
  const answers = await Promise.all([db.tenant.count(), db.$transaction(rename)].map(answerTo));
  for (const client of taken) client.release();
  for (const answer of answers) expect(answer).toMatch(/^503 after 1: Every connection/);
});

test("a commit that hangs gets 503, and its connection is not used again", async ({ admin: _admin, pool }) => {
  await pool.query(`
    CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
    CREATE CONSTRAINT TRIGGER stall AFTER UPDATE ON tenants INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION stall()`);
  const db = databaseOn(pool, 50);
  limitLoneWrites(pool, 50);
  await whileHeld(pool, "SELECT pg_advisory_xact_lock(1)", async () => {
    for (const way of ["transaction", "write"])
      expect(await answerTo(WAYS_IN[way](db)), way).toMatch(/^503 after 1: .*did not confirm/);
    expect(await db.tenant.count()).toBe(1);
  });
});

test("a write to a read-only database gets 503", async ({ url }) => {
  const db = databaseOn(poolWith(url, "default_transaction_read_only=on"));
  for (const way of ["write", "transaction"])
    expect(await answerTo(WAYS_IN[way](db)), way).toMatch(/^503 after 1: .*read-only/);
});
