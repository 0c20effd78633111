import { existsSync } from "node:fs";
import { json } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import pg, { type PoolClient } from "pg";
import copy from "pg-copy-streams";
import { OperatorError } from "@/lib/domain/operator-error";
import { describeFileError } from "@/lib/files/file-errors";
import { APPLICATION_NAME } from "@/lib/server/platform/db/database";
import { isPooled } from "@/lib/server/platform/db/pooler";
import { readSettings, type Settings } from "@/lib/server/platform/settings";
import { DROP_EVERY_PARTITION, partitionStatements } from "@/lib/server/request-logs/store/partitions";
import { openPostgres } from "@/server/instance";
import { masterKeyFile, readMasterKey } from "@/server/master-key-file";
import { checkConnection } from "@/server/postgres/check-database";
import { startEmbedded } from "@/server/postgres/embedded";
import { applyMigration, beginMigrating, readMigrations, type Migration } from "@/server/postgres/migrate";
import { openArchive, type ArchiveReader } from "./archive";
import { copyTarget, type Manifest } from "./manifest";

async function assertEmptyAndStopped(client: PoolClient): Promise<void> {
  // A pooler's idle backends keep the name of whoever used them last, so there only a sign of life counts.
  if (isPooled(client)) await client.query("SELECT pg_sleep(2)");
  const others = await client.query(
    `SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND application_name = $1 AND pid <> pg_backend_pid()
       AND (NOT $2 OR state <> 'idle' OR state_change > now())`,
    [APPLICATION_NAME, isPooled(client)],
  );
  if (others.rowCount) throw new OperatorError("A Gatebook is using this database. Stop it first.");
  const isMigrated = (await client.query("SELECT 1 WHERE to_regclass('tenants') IS NOT NULL")).rowCount;
  if (isMigrated && (await client.query("SELECT 1 FROM tenants")).rowCount)
    throw new OperatorError(
      "This instance has data, which a restore never replaces. Restore into a new GATEBOOK_DATA_DIR or database.",
    );
}

/** The rows go into the schema that they came from, and later migrations then bring them up to date. All in one transaction. */
export async function restoreInto(
  client: PoolClient,
  manifest: Manifest,
  nextSection: ArchiveReader,
  migrations = readMigrations(),
): Promise<void> {
  const isInBackup = ({ name }: Migration): boolean => manifest.migrations.includes(name);
  if (migrations.filter(isInBackup).length < manifest.migrations.length)
    throw new OperatorError("The backup was made by a newer Gatebook. Upgrade this one first.");
  await client.query("BEGIN");
  await assertEmptyAndStopped(client);
  const pending = await beginMigrating(client, migrations);
  if (migrations.some((migration) => !isInBackup(migration) && !pending.includes(migration)))
    throw new OperatorError(
      "The backup is from an older Gatebook. Restore it into a data folder or database that has never been started.",
    );
  for (const migration of pending.filter(isInBackup)) await applyMigration(client, migration);
  await client.query(DROP_EVERY_PARTITION);
  for (const day of manifest.log_days) await client.query(partitionStatements("requests", day).join(";"));
  for (const day of manifest.key_days ?? []) await client.query(partitionStatements("request_keys", day).join(";"));

  for (const { name, columns } of manifest.tables.map(copyTarget)) {
    // An instance that was started but never set up has a keyring and a set-up link of its own.
    await client.query(`ALTER TABLE ${name} DISABLE TRIGGER USER; DELETE FROM ${name}`);
    await pipeline(nextSection(), client.query(copy.from(`COPY ${name} (${columns}) FROM STDIN`)));
    await client.query(`ALTER TABLE ${name} ENABLE TRIGGER USER; ANALYZE ${name}`);
  }
  for (const { name, value } of manifest.sequences)
    await client.query("SELECT setval($1, $2)", [pg.escapeIdentifier(name), value]);
  for (const migration of pending.filter((other) => !isInBackup(other))) await applyMigration(client, migration);
  await client.query("COMMIT");
}

function findMasterKey({ masterKey, dataDir }: Settings): Buffer {
  if (!masterKey && !existsSync(masterKeyFile(dataDir)))
    throw new OperatorError(
      `A restore needs the backup's master key. Set GATEBOOK_MASTER_KEY, or copy it to ${masterKeyFile(dataDir)}.`,
    );
  return masterKey ?? readMasterKey(dataDir, true);
}

export async function restoreCommand(file: string): Promise<void> {
  const settings = readSettings(process.env);
  const nextSection = await openArchive(file, findMasterKey(settings)).catch((error: unknown) => {
    if (error instanceof OperatorError) throw error;
    throw new OperatorError(`Cannot read ${file}: ${describeFileError(error)}.`);
  });
  const manifest = (await json(nextSection())) as Manifest;
  const { pool, close } = await openPostgres(settings, startEmbedded);
  try {
    await checkConnection(pool);
    const client = await pool.connect();
    // Closing the connection rolls back whatever has not been committed.
    await restoreInto(client, manifest, nextSection).finally(() => client.release(true));
  } catch (error) {
    // Postgres's detail would quote the row.
    throw error instanceof pg.DatabaseError
      ? new OperatorError(`Nothing was restored. Postgres said: ${error.message}`)
      : error;
  } finally {
    await close();
  }
  console.log(`Restored the backup of ${manifest.created_at}. Start Gatebook with the same master key.`);
  if (manifest.key_days?.length)
    console.log(
      "Its request logs are in ClickHouse. Set GATEBOOK_CLICKHOUSE_URL to that database, or to a copy made after this backup.",
    );
}
