// Copies are hidden until the whole day is there. One transaction then shows them and drops the day from Postgres, so
// each request is in exactly one store for every reader, wherever the move is stopped.
import { readJson } from "@/lib/domain/logs/exact-json";
import type { LogRecord } from "@/lib/domain/logs/record";
import { OperatorError } from "@/lib/domain/operator-error";
import type { ClickHouse } from "@/lib/server/platform/clickhouse/connection";
import type { Database, Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { NumberedRow, WholeRow } from "@/lib/server/request-logs/store/log-store";
import {
  copiedSql,
  ensurePartitions,
  lockOutOthers,
  lockPartitions,
  partitionDays,
  partitionName,
  type TenantRows,
} from "@/lib/server/request-logs/store/partitions";
import { WHOLE_ROW } from "@/lib/server/request-logs/store/postgres/reads";
import { shownColumns } from "@/lib/server/request-logs/store/shown-columns";
import { encodeForClickHouse } from "./columns";
import { recordMovedDay } from "./days";
import { clickHouseReader } from "./reads";
import { insertKeys, sendRows } from "./write";
import { newWriterId, type Writer } from "./writers";

const { raw } = Prisma;

const BATCH = { rows: 5000, bytes: 16 * 2 ** 20 };

type Backlog = { tenant_id: string; copied: number };

/** False once the day has expired, or another run has finished it. It then stays so until the commit. */
async function lockDay(tx: Transaction, day: string): Promise<boolean> {
  await lockPartitions(tx);
  return (await partitionDays(tx, "requests")).includes(day);
}

/** A tenant that has requests on this day which have not been copied. */
async function findBacklog(tx: Transaction, day: string): Promise<Backlog | undefined> {
  const [backlog] = await tx.$queryRaw<Backlog[]>`
    SELECT id AS tenant_id, coalesce(copied, 0)::float8 AS copied FROM tenants LEFT JOIN ${raw(copiedSql(day))} ON tenant_id = id
    WHERE (SELECT max(entry) FROM ${raw(partitionName("requests", day))} WHERE tenant_id = tenants.id) > coalesce(copied, 0) LIMIT 1`;
  return backlog;
}

/** Columns are copied as they are, and not derived again, so that a row which was tampered with still fails to verify. */
function toCopy(row: WholeRow & { app_id: string }): NumberedRow {
  const fields = JSON.parse(row.fields_text) as WholeRow["fields"];
  const metadata = JSON.parse(row.metadata_text) as WholeRow["metadata"];
  const shown = shownColumns(readJson(row.record) as LogRecord, row.record);
  return { ...row, encoded: encodeForClickHouse({ ...row, fields, metadata }, shown) };
}

/** Returns how many requests it copied, which is none when there are no more. Any failure must end the use of `writerId`. */
async function copyBatch(clickhouse: ClickHouse, tx: Transaction, day: string, writerId: number): Promise<number> {
  const backlog = (await lockDay(tx, day)) && (await findBacklog(tx, day));
  if (!backlog) return 0;
  const { tenant_id: tenantId, copied } = backlog;
  const rows = await tx.$queryRaw<(WholeRow & { app_id: string })[]>`
    SELECT ${WHOLE_ROW} FROM (
      SELECT *, sum(octet_length(record)) OVER (ORDER BY entry) - octet_length(record) AS bytes_before
      FROM ${raw(partitionName("requests", day))} WHERE tenant_id = ${tenantId}::uuid AND entry > ${copied} ORDER BY entry LIMIT ${BATCH.rows}
    ) AS next WHERE bytes_before < ${BATCH.bytes} ORDER BY next.entry`;
  const copies = rows.map(toCopy);
  await insertKeys(tx, tenantId, copies);
  await sendRows(clickhouse, tx, { tenantId, writerId, isMoving: true }, copies);
  return copies.length;
}

/** Yields the size of each batch. Runs that overlap take turns, and each goes on from where the last commit ended. */
export async function* copyDay(clickhouse: ClickHouse, db: Database, day: string): AsyncGenerator<number, void> {
  // A day that was only made ahead needs no keys.
  if (!(await db.$transaction(async (tx) => (await lockDay(tx, day)) && findBacklog(tx, day)))) return;
  await ensurePartitions(db, "request_keys", [day]);
  for (const writerId = newWriterId(); ;) {
    const count = await db.$transaction((tx) => copyBatch(clickhouse, tx, day, writerId));
    if (count === 0) return;
    yield count;
  }
}

/** Postgres is about to lose its copy, and ClickHouse may not be the one that an earlier run wrote to. */
async function isWhollyCopied(clickhouse: ClickHouse, tx: Transaction, day: string): Promise<boolean> {
  const counts = await tx.$queryRaw<TenantRows[]>`
    SELECT tenant_id, count(*)::float8 AS rows FROM ${raw(partitionName("requests", day))}
    JOIN ${raw(copiedSql(day))} USING (tenant_id) WHERE entry <= copied GROUP BY 1`;
  for (const { tenant_id: tenantId, rows } of counts) {
    const writers = await tx.$queryRaw<Writer[]>`
      SELECT id::float8, last_entry::float8 FROM logs.writers WHERE tenant_id = ${tenantId}::uuid AND moving_day = ${day}::date`;
    if ((await clickHouseReader(clickhouse, tx, writers).count({ tenantId })) !== rows) return false;
  }
  return true;
}

/** Hands a copied day over to ClickHouse. Returns false if it has gained requests that have to be copied first. */
export async function finishDay(clickhouse: ClickHouse, db: Database, day: string): Promise<boolean> {
  const outcome = await db.$transaction(
    async (tx) => {
      if (!(await lockDay(tx, day))) return "finished";
      if (!(await isWhollyCopied(clickhouse, tx, day))) {
        await tx.$executeRaw`DELETE FROM logs.writers WHERE moving_day = ${day}::date`;
        return "lost";
      }
      await lockOutOthers(tx);
      if (await findBacklog(tx, day)) return "grown";
      await tx.$executeRaw`UPDATE logs.writers SET moving_day = NULL WHERE moving_day = ${day}::date`;
      await recordMovedDay(tx, day);
      await tx.$executeRawUnsafe(`DROP TABLE ${partitionName("requests", day)}`);
      return "finished";
    },
    { timeout: 600_000 },
  );
  if (outcome === "lost")
    throw new OperatorError(
      `ClickHouse lacks requests of ${day} that were copied to it. Postgres still has them all. Run move-logs again to copy that day anew.`,
    );
  return outcome === "finished";
}
