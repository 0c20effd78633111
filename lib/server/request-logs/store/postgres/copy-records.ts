import { copyRows } from "@/lib/server/platform/db/copy-rows";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { RowRange, Scope, TakeRecord } from "@/lib/server/request-logs/store/log-store";
import { beyond, whereSql } from "./where";

const { sql, raw } = Prisma;

/** Postgres counts microseconds from here. */
const EPOCH = Date.UTC(2000, 0);

const readInt64 = (bytes: Buffer, at = 0): number => bytes.readInt32BE(at) * 2 ** 32 + bytes.readUInt32BE(at + 4);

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
  // Within one app, time and id are the whole order, and its primary key has that without sorting.
  const [onlyApp] = scope.appIds?.length === 1 ? scope.appIds : [];
  const select = sql`
    SELECT ts, entry, unique_id, ${raw(onlyApp ? "''" : "app_id::text")}, record FROM logs.requests WHERE ${whereSql(scope, ...bounds)}
    ORDER BY ts, unique_id ${raw(onlyApp ? "" : ", entry")} LIMIT ${limit}`;
  await copyRows(db, select, (bytes, at) =>
    take({
      time: EPOCH + readInt64(bytes, at[0]) / 1000,
      entry: readInt64(bytes, at[2]),
      appId: onlyApp ?? bytes.toString("latin1", at[6], at[7]),
      bytes,
      idStart: at[4] ?? 0,
      idEnd: at[5] ?? 0,
      start: at[8] ?? 0,
      end: at[9] ?? 0,
    }),
  );
}
