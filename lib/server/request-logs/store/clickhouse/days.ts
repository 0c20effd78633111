import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { NumberedRow } from "@/lib/server/request-logs/store/log-store";
import { partitionName, toDay } from "@/lib/server/request-logs/store/partitions";

const { sql, raw } = Prisma;

export type LastWrite = { tenantId: string; entry: number };

/** `ranges` has a day, a tenant, and a first and a last number. */
function widen(tx: Transaction, ranges: Prisma.Sql): Promise<unknown> {
  return tx.$executeRaw`
    INSERT INTO logs.days SELECT *, clock_timestamp() FROM (${ranges}) AS ranges (day, tenant_id, first_entry, last_entry)
    WHERE first_entry IS NOT NULL ON CONFLICT (day, tenant_id) DO UPDATE SET written_at = excluded.written_at,
      first_entry = least(days.first_entry, excluded.first_entry), last_entry = greatest(days.last_entry, excluded.last_entry)`;
}

/** The rows are in the order of their numbers. */
export async function recordDays(tx: Transaction, tenantId: string, rows: NumberedRow[]): Promise<void> {
  const days = new Map<string, { day: string; first: number; last: number }>();
  for (const { time, entry } of rows) {
    const day = toDay(time);
    days.set(day, { day, first: days.get(day)?.first ?? entry, last: entry });
  }
  await widen(
    tx,
    sql`SELECT day, ${tenantId}::uuid, first, last
      FROM json_to_recordset(${JSON.stringify([...days.values()])}::json) AS sent (day date, first bigint, last bigint)`,
  );
}

/** For a day whose partition is about to be dropped, because ClickHouse has it. */
export async function recordMovedDay(tx: Transaction, day: string): Promise<void> {
  const own = raw(`${partitionName("requests", day)} WHERE tenant_id = tenants.id`);
  await widen(
    tx,
    sql`SELECT ${day}::date, id, (SELECT min(entry) FROM ${own}), (SELECT max(entry) FROM ${own}) FROM tenants`,
  );
}

/** A request of the latest commit. Another table lacks it, and so does any earlier copy of the right one. */
export async function readLastWrite(db: Transaction): Promise<LastWrite | undefined> {
  const [last] = await db.$queryRaw<LastWrite[]>`
    SELECT tenant_id AS "tenantId", last_entry::float8 AS entry FROM logs.days
    WHERE written_at IS NOT NULL ORDER BY written_at DESC, last_entry DESC LIMIT 1`;
  return last;
}

export async function forgetLastWrites(db: Transaction): Promise<void> {
  await db.$executeRaw`UPDATE logs.days SET written_at = NULL`;
}

/** The lowest number that has not expired, in either store, as Postgres knows it. */
export async function lowestKept(db: Transaction, tenantId: string): Promise<number | null> {
  const [row] = await db.$queryRaw<{ lowest: number | null }[]>`
    SELECT least(
      (SELECT min(first_entry) FROM logs.days WHERE tenant_id = ${tenantId}::uuid),
      (SELECT min(entry) FROM logs.requests WHERE tenant_id = ${tenantId}::uuid)
    )::float8 AS lowest`;
  return row?.lowest ?? null;
}
