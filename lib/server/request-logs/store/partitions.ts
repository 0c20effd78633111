import { millisecondsInDay } from "date-fns/constants";
import type { Database, Transaction } from "@/lib/server/platform/db/database";
import { revokeApiGrants } from "@/lib/server/platform/db/private-objects";
import { forgetUsageBefore } from "./usage";

export function toDay(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}

/** Table names cannot be parameters. A day has only digits and hyphens, because it comes from a date or from this list. */
const partitionName = (day: string): string => `logs.requests_${day.replaceAll("-", "")}`;

export async function partitionDays(db: Transaction): Promise<string[]> {
  const rows = await db.$queryRaw<{ day: string }[]>`
    SELECT regexp_replace(relname, '^requests_(\\d{4})(\\d\\d)(\\d\\d)$', '\\1-\\2-\\3') AS day
    FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = 'logs.requests'::regclass AND relname ~ '^requests_\\d{8}$' ORDER BY 1`;
  return rows.map(({ day }) => day);
}

function lockPartitions(tx: Transaction): Promise<unknown> {
  return tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended('log partitions', 0))`;
}

/** Attaching a table blocks no reader, as creating it in place would. */
export function partitionStatements(day: string): string[] {
  const bounds = `FROM ('${day}T00:00Z') TO ('${toDay(Date.parse(day) + millisecondsInDay)}T00:00Z')`;
  return [
    `CREATE TABLE ${partitionName(day)} (LIKE logs.requests INCLUDING ALL)`,
    `ALTER TABLE logs.requests ATTACH PARTITION ${partitionName(day)} FOR VALUES ${bounds}`,
    revokeApiGrants(),
  ];
}

/** For an instance without tenants, whose partitions were only made ahead. */
export const DROP_EVERY_PARTITION = `DO $$ DECLARE part regclass; BEGIN
  FOR part IN SELECT inhrelid FROM pg_inherits WHERE inhparent = 'logs.requests'::regclass LOOP EXECUTE 'DROP TABLE ' || part; END LOOP;
END $$`;

export async function ensurePartitions(db: Database, days: Iterable<string>): Promise<void> {
  const present = await partitionDays(db);
  for (const day of [...days].filter((wanted) => !present.includes(wanted))) {
    await db.$transaction(async (tx) => {
      await lockPartitions(tx);
      if ((await partitionDays(tx)).includes(day)) return;
      for (const statement of partitionStatements(day)) await tx.$executeRawUnsafe(statement);
    });
  }
}

/** Returns how many rows each tenant lost. It gives up rather than wait for a reader, because everyone would queue behind it. */
export async function dropPartition(tx: Transaction, day: string): Promise<{ tenant_id: string; rows: number }[]> {
  await lockPartitions(tx);
  if (!(await partitionDays(tx)).includes(day)) return [];
  const counts = await tx.$queryRawUnsafe<{ tenant_id: string; rows: number }[]>(
    `SELECT tenant_id, count(*)::float8 AS rows FROM ${partitionName(day)} GROUP BY 1 ORDER BY 1`,
  );
  await tx.$executeRaw`SET LOCAL lock_timeout = '1s'`;
  await tx.$executeRawUnsafe(`DROP TABLE ${partitionName(day)}`);
  await tx.$executeRaw`SET LOCAL lock_timeout = 0`;
  const end = new Date(Date.parse(day) + millisecondsInDay);
  await tx.$executeRaw`DELETE FROM logs.minutes WHERE ts < ${end}`;
  await forgetUsageBefore(tx, end);
  return counts;
}

/** A dropped partition vanishes from older snapshots too. Call this first in a transaction that must not see that happen. */
export async function holdPartitions(tx: Transaction): Promise<void> {
  await tx.$executeRaw`LOCK TABLE ONLY logs.requests IN ACCESS SHARE MODE`;
}
