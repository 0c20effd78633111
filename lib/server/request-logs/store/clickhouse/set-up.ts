import { Refusal } from "@/lib/domain/errors";
import type { ClickHouse } from "@/lib/server/platform/clickhouse/connection";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { readLastWrite, type LastWrite } from "./days";
import { createTableSql, onCluster, tableName } from "./table";
import { whereSql } from "./where";
import { readWhereabouts } from "./writers";

const { sql, raw } = Prisma;

type Table = { id: string; engine: string };

/** A setting that does not fit this ClickHouse. */
export class WrongSetting extends Refusal {
  constructor(message: string) {
    super("unavailable", message);
  }
}

export class LogsMissing extends Refusal {
  constructor() {
    super(
      "unavailable",
      "ClickHouse lacks request logs that Gatebook stored. Check the database in GATEBOOK_CLICKHOUSE_URL, or restore its table. If they are gone for good, run gatebook accept-log-loss.",
    );
  }
}

async function findTable(clickhouse: ClickHouse): Promise<Table | undefined> {
  const [table] = await clickhouse.query<Table>(sql`
    SELECT toString(uuid) AS id, engine FROM system.tables WHERE database = ${clickhouse.options.database} AND name = 'request_logs'`);
  return table;
}

/** Each shard would have a table of its own, and answer with a part of the rows. */
async function assertOneShard(clickhouse: ClickHouse, cluster: string): Promise<void> {
  const shards = await clickhouse.query(sql`SELECT DISTINCT shard_num FROM system.clusters WHERE cluster = ${cluster}`);
  if (shards.length === 0) throw new WrongSetting(`GATEBOOK_CLICKHOUSE_CLUSTER: ClickHouse has no cluster ${cluster}.`);
  if (shards.length > 1)
    throw new WrongSetting(
      `GATEBOOK_CLICKHOUSE_CLUSTER: ${cluster} has ${shards.length} shards. Name a cluster of one shard and its replicas.`,
    );
}

async function createTable(clickhouse: ClickHouse): Promise<void> {
  const { options } = clickhouse;
  if (options.cluster) await assertOneShard(clickhouse, options.cluster);
  const [found] = await clickhouse.query<{ databases: number; clouds: number }>(sql`
    SELECT (SELECT count() FROM system.databases WHERE name = ${options.database}) AS databases,
      (SELECT count() FROM system.settings WHERE name = 'cloud_mode' AND value = '1') AS clouds`);
  if (!found?.databases)
    await clickhouse.command(raw(`CREATE DATABASE IF NOT EXISTS \`${options.database}\` ${onCluster(options)}`));
  await clickhouse.command(raw(createTableSql(options, Boolean(found?.clouds))));
}

async function holds(clickhouse: ClickHouse, db: Transaction, { tenantId, entry }: LastWrite): Promise<boolean> {
  const committed = await whereSql(db, (await readWhereabouts(db, tenantId)).writers, { tenantId });
  const select = sql`SELECT entry FROM ${raw(tableName(clickhouse.options))} WHERE ${committed} AND entry = ${entry}`;
  return (await clickhouse.query(select)).length > 0;
}

async function setUp(clickhouse: ClickHouse, db: Transaction): Promise<void> {
  const { cluster } = clickhouse.options;
  const last = await readLastWrite(db);
  const table = await findTable(clickhouse);
  if (table && (table.engine === "ReplicatedMergeTree") !== Boolean(cluster))
    throw new WrongSetting(
      `The table request_logs in ClickHouse is a ${table.engine}, so GATEBOOK_CLICKHOUSE_CLUSTER must ${cluster ? "not be set" : "name its cluster"}.`,
    );
  // Answers with rows missing would look right, and a poller would pass those rows for good.
  if (last && !(table && (await holds(clickhouse, db, last)))) throw new LogsMissing();
  if (!table) await createTable(clickhouse);
}

/** Creates the table if need be, and makes sure that it is the one with this installation's rows. */
export function ensureTable(clickhouse: ClickHouse, db: Transaction): Promise<void> {
  return clickhouse.setUpOnce(() => setUp(clickhouse, db));
}

/** Notes which table the servers use, which an empty one cannot show by its rows. */
export async function recordServersTable(clickhouse: ClickHouse, db: Transaction): Promise<void> {
  const id = (await findTable(clickhouse))?.id;
  if (id)
    await db.$executeRaw`INSERT INTO logs.clickhouse_table (id) VALUES (${id}) ON CONFLICT (is_only) DO UPDATE SET id = excluded.id`;
}

export async function assertServersTable(clickhouse: ClickHouse, db: Transaction): Promise<void> {
  const [known] = await db.$queryRaw<{ id: string }[]>`SELECT id FROM logs.clickhouse_table`;
  if (known && known.id !== (await findTable(clickhouse))?.id)
    throw new WrongSetting(
      "GATEBOOK_CLICKHOUSE_URL names another database than the one that Gatebook last started with. Use the servers' address.",
    );
}
