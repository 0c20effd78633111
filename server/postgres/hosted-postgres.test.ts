import { randomBytes } from "node:crypto";
import { chmodSync, chownSync, mkdtempSync, rmSync, statSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import pg from "pg";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { whileCallerWaits } from "@/lib/server/platform/db/cancellation";
import { databaseOn, openPool } from "@/lib/server/platform/db/database";
import { ensurePartitions } from "@/lib/server/request-logs/store/partitions";
import { makeCertificate } from "@/testing/certificate";
import { checkConnection } from "./check-database";
import { clusterFolder } from "./cluster";
import { startEmbedded } from "./embedded";
import { migrate, readMigrations } from "./migrate";

// These need a superuser, to play the host, so they have a server of their own.
const folder = mkdtempSync(path.join(os.tmpdir(), "gatebook-test-"));
let postgres, certFile;

async function asHost(statements, database = "postgres") {
  const pool = openPool(Object.assign(new URL(postgres.url), { pathname: database }).href);
  for (const statement of statements) await pool.query(statement);
  await pool.end();
}

beforeAll(async () => {
  postgres = await startEmbedded(folder);
  const made = makeCertificate(clusterFolder(folder));
  const { uid, gid } = statSync(clusterFolder(folder));
  for (const file of [made.keyFile, (certFile = made.certFile)]) chownSync(file, uid, gid);
  chmodSync(made.keyFile, 0o600);
  await asHost([
    "CREATE ROLE customer LOGIN PASSWORD 'sample'; CREATE ROLE anon; CREATE ROLE authenticated; CREATE ROLE analyst",
    "ALTER ROLE customer SET timezone = 'Asia/Kolkata'",
    "ALTER SYSTEM SET ssl = on",
    "SELECT pg_reload_conf()",
  ]);
});

afterAll(async () => {
  await postgres.stop();
  rmSync(folder, { recursive: true });
});

/** A pool on a new database, whose owner is no superuser. */
async function hosted({ query = "", host = "localhost", setUp = [] } = {}) {
  const name = `hosted_${randomBytes(4).toString("hex")}`;
  await asHost([`CREATE DATABASE ${name} OWNER customer`]);
  await asHost(setUp, name);
  const address = `${host}:${new URL(postgres.url).port}/${name}?${query.replace("CA", certFile)}`;
  const pool = openPool(`postgresql://customer:sample@${address}`);
  onTestFinished(() => pool.end());
  return pool;
}

const valueOf = async (pool, sql) => Object.values((await pool.query(sql)).rows[0])[0];

test.for([
  ["sslmode=verify-full&sslrootcert=CA", "localhost", true],
  ["sslmode=require&sslrootcert=CA", "localhost", true],
  ["sslmode=verify-ca&sslrootcert=CA", "127.0.0.1", true],
  ["sslmode=no-verify", "127.0.0.1", true],
  ["sslmode=require&uselibpqcompat=true", "127.0.0.1", true],
  ["sslmode=disable", "localhost", false],
])("%s connects to %s", async ([query, host, isEncrypted]) => {
  const pool = await hosted({ query, host });
  expect(await valueOf(pool, "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()")).toBe(isEncrypted);
});

test.for([
  ["sslmode=require", "localhost", /self.signed.*\nAdd sslrootcert=/],
  ["sslrootcert=system", "localhost", /self.signed.*\nAdd sslrootcert=/],
  ["sslmode=verify-full&sslrootcert=CA", "127.0.0.1", /Use the host name on the certificate/],
  ["sslmode=verify-full&sslrootcert=CA.absent", "localhost", /Check the paths in sslrootcert/],
])("%s to %s is refused by name", async ([query, host, advice]) => {
  await expect(checkConnection(await hosted({ query, host }))).rejects.toThrow(advice);
});

test("a query is cancelled over TLS too", async () => {
  const pool = await hosted({ query: "sslmode=verify-full&sslrootcert=CA" });
  const left = new AbortController();
  const ended = whileCallerWaits(left.signal, () => pool.query("SELECT pg_sleep(600)")).catch(({ code }) => code);
  await expect
    .poll(() => valueOf(pool, "SELECT count(*)::int FROM pg_stat_activity WHERE wait_event = 'PgSleep'"), {
      timeout: 20_000,
    })
    .toBe(1);
  left.abort();
  expect(await ended).toBe("57014");
});

test.for(["options=-c%20work_mem%3D7MB", "options=-c+TimeZone=Asia/Tokyo+-c+DateStyle=German+-c+work_mem=7MB"])(
  "%s is applied, and times stay in UTC",
  async (query) => {
    const { rows } = await (
      await hosted({ query })
    ).query("SELECT current_setting('work_mem') AS memory, '2026-03-02 09:30'::timestamptz AS time");
    expect(rows).toEqual([{ memory: "7MB", time: new Date("2026-03-02T09:30Z") }]);
  },
);

test("a session outside UTC, as behind a pooler that drops options, is refused by name", async () => {
  const pool = new pg.Pool({ connectionString: (await hosted()).options.connectionString });
  await expect(migrate(pool)).rejects.toThrow("asked for UTC and got Asia/Kolkata");
  await pool.end();
});

test("a search path that would put the tables where no backup looks is refused by name", async () => {
  const pool = await hosted({ setUp: ["CREATE SCHEMA AUTHORIZATION customer"] });
  await expect(migrate(pool)).rejects.toThrow("search_path leads to customer");
});

const TRIGRAMS_APART = ['CREATE SCHEMA "Extensions"; CREATE EXTENSION pg_trgm SCHEMA "Extensions"'];

test("with pg_trgm in another schema the migrations run, and a search uses its index", async () => {
  const pool = await hosted({ setUp: [...TRIGRAMS_APART, 'GRANT USAGE ON SCHEMA "Extensions" TO customer'] });
  await migrate(pool);
  const [, { rows }] = await pool.query(
    "SET enable_seqscan = off; EXPLAIN SELECT 1 FROM audit_events WHERE search_text LIKE '%needle%'",
  );
  expect(JSON.stringify(rows)).toMatch(/audit_events_search.*Index Cond/);
});

test("pg_trgm in a schema that the user may not use is refused by name", async () => {
  await expect(migrate(await hosted({ setUp: TRIGRAMS_APART }))).rejects.toThrow(
    'pg_trgm is in the schema "Extensions"',
  );
});

const OPEN_BY_DEFAULT = ["TABLES", "SEQUENCES", "FUNCTIONS", "SCHEMAS"].map(
  (kind) => `ALTER DEFAULT PRIVILEGES FOR ROLE customer GRANT ALL ON ${kind} TO anon, authenticated, analyst`,
);

async function openTo(pool, role) {
  const { rows } = await pool.query(
    `SELECT relname AS name FROM pg_class WHERE relowner = 'customer'::regrole AND CASE WHEN relkind = 'S' THEN has_sequence_privilege($1, oid, 'USAGE, SELECT, UPDATE')
       WHEN relkind IN ('r', 'p', 'v', 'm') THEN has_table_privilege($1, oid, 'SELECT, INSERT, UPDATE, DELETE, TRUNCATE, TRIGGER') END
     UNION ALL SELECT proname FROM pg_proc WHERE proowner = 'customer'::regrole AND has_function_privilege($1, oid, 'EXECUTE')
     UNION ALL SELECT nspname FROM pg_namespace WHERE nspname = 'logs' AND has_schema_privilege($1, oid, 'USAGE')`,
    [role],
  );
  return rows.map(({ name }) => name);
}

test("a host's default grants leave nothing of Gatebook's open, and the operator's own tables and roles stay", async () => {
  const pool = await hosted({ setUp: OPEN_BY_DEFAULT });
  await pool.query("CREATE TABLE shop_items (id int)");
  const later = { name: "later", sql: 'CREATE TABLE "later_notes" (id serial)' };
  await migrate(pool, [...readMigrations(), later]);
  await ensurePartitions(databaseOn(pool), "requests", ["2026-03-02"]);
  for (const role of ["anon", "authenticated"]) expect(await openTo(pool, role)).toEqual(["shop_items"]);
  expect(await openTo(pool, "analyst")).toEqual(expect.arrayContaining(["secrets", "requests_20260302"]));

  await pool.query(
    ["TABLES", "SEQUENCES", "FUNCTIONS"]
      .map((kind) => `GRANT ALL ON ALL ${kind} IN SCHEMA public, logs TO anon`)
      .join(";"),
  );
  expect(await openTo(pool, "anon")).toContain("secrets");
  await migrate(pool, [...readMigrations(), later]);
  expect(await openTo(pool, "anon")).toEqual(["shop_items"]);
});
