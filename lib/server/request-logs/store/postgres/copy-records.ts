import { copyRows } from "@/lib/server/platform/db/copy-rows";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { RowRange, Scope, TakeRecord } from "@/lib/server/request-logs/store/log-store";
import { beyond, whereSql } from "./where";

const { sql } = Prisma;

/** Postgres counts microseconds from here. */
const EPOCH = Date.UTC(2000, 0);

type Row = [time: Buffer, entry: Buffer, id: Buffer, appId: Buffer, record: Buffer];

const readInt64 = (bytes: Buffer): number => bytes.readInt32BE(0) * 2 ** 32 + bytes.readUInt32BE(4);

export async function copyRecords(
  db: Transaction,
  scope: Scope,
  { after, upTo, entriesAfter, entriesUpTo }: RowRange,
  limit: number,
  take: TakeRecord,
): Promise<void> {
  const bounds = [
    sql`entry <= ${entriesUpTo}`,
    ...(entriesAfter ? [sql`entry > ${entriesAfter}`] : []),
    ...(after ? [beyond(after, ">")] : []),
    ...(upTo ? [beyond(upTo, "<=")] : []),
  ];
  const select = sql`
    SELECT ts, entry, unique_id, app_id::text, record FROM logs.requests WHERE ${whereSql(scope, ...bounds)}
    ORDER BY ts, unique_id, entry LIMIT ${limit}`;
  await copyRows(db, select, (fields) => {
    const [time, entry, id, appId, record] = fields as Row;
    const key = { time: EPOCH + readInt64(time) / 1000, entry: readInt64(entry), unique_id: id.toString() };
    take(key, appId.toString("latin1"), record);
  });
}
