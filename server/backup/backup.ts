import { existsSync, renameSync, rmSync, statSync } from "node:fs";
import type { PoolClient } from "pg";
import copy from "pg-copy-streams";
import { OperatorError } from "@/lib/domain/operator-error";
import { describeFileError } from "@/lib/files/file-errors";
import { flushParentFolder } from "@/lib/files/write-atomically";
import { openKeyring } from "@/lib/server/platform/crypto/keyring";
import { WAIT_FOR_LOCKS } from "@/lib/server/platform/db/session";
import { readSettings } from "@/lib/server/platform/settings";
import { hasWriters } from "@/lib/server/request-logs/store/clickhouse/writers";
import { partitionDays } from "@/lib/server/request-logs/store/partitions";
import { withExistingInstance, type Instance } from "@/server/instance";
import { readMigrations } from "@/server/postgres/migrate";
import { writeArchive, type Section } from "./archive";
import { copyTarget, listTables, type Manifest } from "./manifest";

async function writeSnapshot(client: PoolClient, { services, masterKey }: Instance, file: string): Promise<void> {
  const tables = await listTables(client);
  if (!tables.some(({ name }) => name === "public.keyring"))
    throw new OperatorError("Gatebook's tables are not in the schema public, which a backup copies. Use pg_dump.");
  // A partition that is dropped vanishes from older snapshots too. These locks keep out only that, and no writer.
  await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${WAIT_FOR_LOCKS};
    LOCK TABLE ${tables.map((table) => copyTarget(table).name).join(", ")} IN ACCESS SHARE MODE`);
  const { rows: sequences } = await client.query<Manifest["sequences"][number]>(
    "SELECT sequencename AS name, last_value AS value FROM pg_sequences WHERE schemaname = 'public' AND last_value IS NOT NULL",
  );
  const manifest: Manifest = {
    created_at: services.now().toISOString(),
    migrations: readMigrations().map(({ name }) => name),
    tables,
    log_days: await partitionDays(services.db, "requests"),
    key_days: await partitionDays(services.db, "request_keys"),
    sequences,
  };
  function* sections(): Generator<Section, void> {
    yield [Buffer.from(JSON.stringify(manifest))];
    for (const { name, columns } of tables.map(copyTarget))
      yield client.query(copy.to(`COPY (SELECT ${columns} FROM ${name}) TO STDOUT`));
  }
  await writeArchive(file, masterKey, sections());
}

/** The file appears whole or not at all. */
export async function backupCommand(file: string): Promise<void> {
  if (existsSync(file)) throw new OperatorError(`${file} exists already. Choose another name.`);
  const draft = `${file}.${process.pid}.part`;
  let usesClickHouse: boolean;
  try {
    usesClickHouse = await withExistingInstance(readSettings(process.env), async (instance) => {
      const client = await instance.pool.connect();
      await writeSnapshot(client, instance, draft).finally(() => client.release(true));
      // If the key was rotated meanwhile, the file may need one key and the keyring in it another.
      await openKeyring(instance.services.db, instance.masterKey);
      return hasWriters(instance.services.db);
    });
    renameSync(draft, file);
    flushParentFolder(file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    const isOurFile = error instanceof Error && "syscall" in error && ["open", "write"].includes(String(error.syscall));
    throw isOurFile ? new OperatorError(`Cannot write ${file}: ${describeFileError(error)}.`) : error;
  }
  console.log(`Wrote ${file}, ${statSync(file).size.toLocaleString("en")} bytes. Only today's master key opens it.`);
  if (usesClickHouse)
    console.log(
      "It has the ledger of the request logs, but not the logs that are in ClickHouse. Back up its table request_logs after this file, so that the copy has every row that the ledger counts.",
    );
}
