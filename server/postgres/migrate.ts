import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Pool, PoolClient } from "pg";
import { OperatorError } from "@/lib/domain/operator-error";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import { revokeApiGrants } from "@/lib/server/platform/db/private-objects";
import { WAIT_FOR_LOCKS } from "@/lib/server/platform/db/session";
import { PACKAGE_ROOT } from "@/server/package-root";
import { checkServer, findTrigrams } from "./check-database";

export const MIGRATIONS_FOLDER = path.join(PACKAGE_ROOT, "prisma", "migrations");

export type Migration = { name: string; sql: string };

// The lock and the table are Prisma's own, so `prisma migrate` accepts this history. Its engine is a download that
// not every machine can make, which is why Gatebook applies the files itself.
const PRISMA_LOCK = 72707369;
const HISTORY_TABLE = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id VARCHAR(36) PRIMARY KEY,
    checksum VARCHAR(64) NOT NULL,
    finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL,
    logs TEXT,
    rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;
const CREATED_NAME =
  /\b(?:CREATE (?:OR REPLACE )?(?:TABLE|VIEW|SEQUENCE|FUNCTION)(?: IF NOT EXISTS)?|RENAME TO) "?(\w+)/g;

export function readMigrations(): Migration[] {
  return readdirSync(MIGRATIONS_FOLDER, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort()
    .map((name) => ({ name, sql: readFileSync(path.join(MIGRATIONS_FOLDER, name, "migration.sql"), "utf8") }));
}

async function keepPrivate(client: PoolClient, scripts: string[]): Promise<void> {
  const names = scripts.flatMap((sql) => [...sql.matchAll(CREATED_NAME)].map(([, name = ""]) => name));
  await client.query(revokeApiGrants(names));
}

async function pendingMigrations(client: PoolClient, migrations: Migration[]): Promise<Migration[]> {
  const { rows } = await client.query<{ name: string; checksum: string }>(
    "SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL",
  );
  for (const { name, checksum } of rows) {
    const migration = migrations.find((candidate) => candidate.name === name);
    if (!migration)
      throw new OperatorError(
        `The database is newer than this Gatebook: it has the migration ${name}. Upgrade Gatebook.`,
      );
    if (sha256(migration.sql) !== checksum)
      throw new OperatorError(`The migration ${name} was changed after it was applied.`);
  }
  return migrations.filter((migration) => !rows.some(({ name }) => name === migration.name));
}

/** The lock is the transaction's and not the session's, which a pooler would hand on to someone else. */
async function takeTurn(client: PoolClient, migrations: Migration[]): Promise<Migration[]> {
  await client.query(`${WAIT_FOR_LOCKS}; SELECT pg_advisory_xact_lock(${PRISMA_LOCK})`);
  await client.query(HISTORY_TABLE);
  return pendingMigrations(client, migrations);
}

/** Call it in a transaction. Returns the missing migrations, and no other process migrates until that transaction ends. */
export async function beginMigrating(client: PoolClient, migrations: Migration[]): Promise<Migration[]> {
  await checkServer(client);
  const pending = await takeTurn(client, migrations);
  const applied = migrations.filter((migration) => !pending.includes(migration));
  await keepPrivate(client, [HISTORY_TABLE, ...applied.map(({ sql }) => sql)]);
  return pending;
}

/** Call it in a transaction, so that no table is ever open to a host's REST API. */
export async function applyMigration(client: PoolClient, { name, sql }: Migration): Promise<void> {
  if (sql.includes("trgm")) await findTrigrams(client);
  await client.query(sql);
  await keepPrivate(client, [sql]);
  await client.query(
    "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count) VALUES ($1, $2, $3, now(), 1)",
    [randomUUID(), sha256(sql), name],
  );
}

/** Applies each missing migration in a transaction of its own, and returns the names of those that fell to this process. */
export async function migrate(pool: Pool, migrations = readMigrations()): Promise<string[]> {
  const client = await pool.connect();
  const applied: string[] = [];
  try {
    // At a stricter level, it would not see what another process applied while it waited.
    await client.query("BEGIN ISOLATION LEVEL READ COMMITTED");
    const isBehind = (await beginMigrating(client, migrations)).length > 0;
    while (isBehind) {
      await client.query("COMMIT AND CHAIN");
      const [next] = await takeTurn(client, migrations);
      if (!next) break;
      await applyMigration(client, next);
      applied.push(next.name);
    }
    await client.query("COMMIT");
    return applied;
  } finally {
    // Closing the connection releases the lock and rolls back a migration that failed.
    client.release(true);
  }
}
