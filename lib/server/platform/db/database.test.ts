import { once } from "node:events";
import net from "node:net";
import { expect } from "vitest";
import { test } from "@/testing/database";
import { copyRows } from "./copy-rows";
import { databaseOn, isUnreachable, openPool, prepared } from "./database";
import { Prisma } from "./generated/client";

const WAYS_IN = {
  model: (db) => db.tenant.count(),
  raw: (db) => db.$queryRaw`SELECT 1`,
  transaction: (db) => db.$transaction((tx) => tx.tenant.count()),
  prepared: (db) => db.$queryRaw(prepared`SELECT 1`),
  copy: (db) => copyRows(db, Prisma.sql`SELECT 1`, () => undefined),
};

const FAULTS = {
  resets: (server) => server.on("connection", (socket) => socket.once("data", () => socket.resetAndDestroy())),
  "hangs up": (server) => server.on("connection", (socket) => socket.once("data", () => socket.end())),
  refuses: (server) => server.close(),
};

test.for(Object.keys(FAULTS))("a database that %s counts as unreachable, however it was called", async (fault) => {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const pool = openPool(`postgresql://nobody@127.0.0.1:${server.address().port}/none`);
  FAULTS[fault](server);
  const db = databaseOn(pool);
  for (const [way, call] of Object.entries(WAYS_IN)) expect(await call(db).catch(isUnreachable), way).toBe(true);
  await pool.end();
  server.close();
});

test("a backend that is ended counts as unreachable, and a bad statement does not", async ({ pool }) => {
  const db = databaseOn(pool);
  for (const sql of [Prisma.sql, prepared]) {
    expect(await db.$executeRaw(sql`SELECT pg_terminate_backend(pg_backend_pid())`).catch(isUnreachable)).toBe(true);
    expect(await db.$executeRaw(sql`SELECT 1 / 0`).catch(isUnreachable)).toBe(false);
  }
});

test("only a statement that asks for it is prepared", async ({ pool }) => {
  const kept = await databaseOn(pool).$transaction(async (tx) => {
    await tx.$queryRaw`SELECT 1`;
    await tx.$queryRaw(prepared`SELECT 2`);
    return tx.$queryRaw`SELECT statement FROM pg_prepared_statements`;
  });
  expect(kept).toEqual([{ statement: "/* prepared */SELECT 2" }]);
});

test("a transaction that fails leaves nothing behind", async ({ pool }) => {
  const failing = databaseOn(pool).$transaction(async (tx) => {
    await tx.$executeRaw`CREATE TABLE half_done ()`;
    throw new Error("Refused");
  });
  await expect(failing).rejects.toThrow("Refused");
  expect((await pool.query("SELECT to_regclass('half_done') AS found")).rows).toEqual([{ found: null }]);
});

test("the relations of a row are loaded in turn inside a transaction", async ({ admin, pool }) => {
  let [running, most] = [0, 0];
  pool.once("acquire", (client) => {
    const query = client.query.bind(client);
    client.query = (...args) => {
      most = Math.max(most, ++running);
      return query(...args).finally(() => running--);
    };
  });
  const include = { users: true, apps: true, keys: true, groups: true };
  expect((await admin.db.$transaction((tx) => tx.tenant.findFirst({ include }))).users).toHaveLength(1);
  expect(most).toBe(1);
});
