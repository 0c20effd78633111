import { hash } from "node:crypto";
import pLimit from "p-limit";
import type { ClickHouse } from "@/lib/server/platform/clickhouse/connection";
import type { Database, Transaction } from "@/lib/server/platform/db/database";
import { joinRows } from "@/lib/server/request-logs/store/join-rows";
import type { NewRow, NumberedRow, WriteWork } from "@/lib/server/request-logs/store/log-store";
import { ensurePartitions, toDay } from "@/lib/server/request-logs/store/partitions";
import { notInPostgres } from "@/lib/server/request-logs/store/postgres/write";
import { SENT_COLUMNS } from "./columns";
import { recordDays } from "./days";
import { ensureTable } from "./set-up";
import { tableName } from "./table";
import { newWriterId, readWhereabouts, recordWriter, type Writer } from "./writers";

/** Each holds a connection to Postgres while it waits for ClickHouse, and the rest of the pool has to stay free. */
const inTurn = pLimit(4);

/** By tenant, the writer whose last transaction this process saw commit. */
const provenWriters = new Map<string, Writer>();

/** 64 bits are enough, because a key also has the millisecond. */
const digestOf = ({ app_id: appId, unique_id: id }: NewRow): string =>
  hash("sha256", `${appId} ${id}`, "buffer").readBigInt64BE().toString();

/** Stores the rows' keys, and returns the rows whose keys were new. */
export async function insertKeys<Row extends NewRow>(tx: Transaction, tenantId: string, rows: Row[]): Promise<Row[]> {
  const digests = rows.map(digestOf);
  const [row] = await tx.$queryRaw<{ keys: string[] | null }[]>`
    WITH stored AS (
      INSERT INTO logs.request_keys SELECT 'epoch'::timestamptz + time * interval '1 ms', digest, ${tenantId}::uuid
      FROM unnest(${`{${rows.map(({ time }) => time).join()}}`}::text::bigint[], ${`{${digests.join()}}`}::text::bigint[]) AS sent (time, digest)
      ON CONFLICT DO NOTHING RETURNING ts, digest
    )
    SELECT CASE WHEN count(*) < ${rows.length} THEN coalesce(array_agg((extract(epoch FROM ts) * 1000)::bigint || ' ' || digest), '{}') END AS keys
    FROM stored`;
  if (!row?.keys) return rows;
  const fresh = new Set(row.keys);
  return rows.filter(({ time }, index) => fresh.has(`${time} ${digests[index]}`));
}

/** Sends rows, in the order of their numbers, and notes in the transaction that they count. */
export async function sendRows(
  clickhouse: ClickHouse,
  tx: Transaction,
  { tenantId, writerId, isMoving = false }: { tenantId: string; writerId: number; isMoving?: boolean },
  rows: NumberedRow[],
): Promise<Writer> {
  const writer = { id: writerId, last_entry: rows.at(-1)?.entry ?? 0 };
  const newest = rows.reduce((latest, { time }) => Math.max(latest, time), 0);
  await recordWriter(tx, tenantId, writer, toDay(newest), isMoving);
  if (clickhouse.options.cluster)
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended('clickhouse insert', 0))`;
  const startOf = ({ app_id: appId, entry, policy_hash: policy }: NumberedRow): string =>
    `{"tenant_id":"${tenantId}","app_id":"${appId}","writer":${writerId},"entry":${entry},"policy_hash":${JSON.stringify(policy)},`;
  await clickhouse.insert(tableName(clickhouse.options), SENT_COLUMNS, joinRows(rows, startOf));
  return writer;
}

/** A tenant's calls must not overlap in one process. */
export function writeToClickHouse<Result>(
  clickhouse: ClickHouse,
  db: Database,
  tenantId: string,
  days: string[],
  work: WriteWork<Result>,
): Promise<Result> {
  return inTurn(async () => {
    await clickhouse.assertReachable();
    await ensureTable(clickhouse, db);
    await ensurePartitions(db, "request_keys", days);
    let writer = provenWriters.get(tenantId);
    provenWriters.delete(tenantId);
    const result = await db.$transaction((tx) =>
      work(tx, async () => {
        const { writers, usesPostgres } = await readWhereabouts(tx, tenantId);
        // After a restore or a failover, Postgres may have forgotten commits that this process saw.
        const known = writers.find(({ id, last_entry: last }) => id === writer?.id && last === writer.last_entry);
        return {
          onlyNew: async (rows) => insertKeys(tx, tenantId, usesPostgres ? await notInPostgres(tx, rows) : rows),
          async insert(rows) {
            await recordDays(tx, tenantId, rows);
            writer = await sendRows(clickhouse, tx, { tenantId, writerId: known?.id ?? newWriterId() }, rows);
          },
        };
      }),
    );
    if (writer) provenWriters.set(tenantId, writer);
    return result;
  });
}
