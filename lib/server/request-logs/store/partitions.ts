import { millisecondsInDay } from "date-fns/constants";
import type { Database, Transaction } from "@/lib/server/platform/db/database";
import { revokeApiGrants } from "@/lib/server/platform/db/private-objects";
import { forgetUsageBefore } from "./usage";

/** A request has a row in one of these: itself, or its key if ClickHouse holds it. */
export const DAILY_TABLES = ["requests", "request_keys"] as const;
export type DailyTable = (typeof DAILY_TABLES)[number];

export type TenantRows = { tenant_id: string; rows: number };

export function toDay(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}

export function toDays(rows: { time: number }[]): string[] {
  return [...new Set(rows.map(({ time }) => time - (time % millisecondsInDay)))].map(toDay);
}

/** Table names cannot be parameters. A day has only digits and hyphens, because it comes from a date or from this list. */
export const partitionName = (table: DailyTable, day: string): string => `logs.${table}_${day.replaceAll("-", "")}`;

export async function partitionDays(db: Transaction, table: DailyTable): Promise<string[]> {
  const rows = await db.$queryRaw<{ day: string }[]>`
    SELECT regexp_replace(right(relname, 8), '^(....)(..)(..)$', '\\1-\\2-\\3') AS day FROM pg_inherits JOIN pg_class ON oid = inhrelid
    WHERE inhparent = ${`logs.${table}`}::text::regclass AND relname ~ ${`^${table}_\\d{8}$`} ORDER BY 1`;
  return rows.map(({ day }) => day);
}

export function lockPartitions(tx: Transaction): Promise<unknown> {
  return tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended('log partitions', 0))`;
}

/** Attaching a table blocks no reader, as creating it in place would. */
export function partitionStatements(table: DailyTable, day: string): string[] {
  const bounds = `FROM ('${day}T00:00Z') TO ('${toDay(Date.parse(day) + millisecondsInDay)}T00:00Z')`;
  return [
    `CREATE TABLE ${partitionName(table, day)} (LIKE logs.${table} INCLUDING ALL)`,
    `ALTER TABLE logs.${table} ATTACH PARTITION ${partitionName(table, day)} FOR VALUES ${bounds}`,
    revokeApiGrants(),
  ];
}

/** For an instance without tenants, whose partitions were only made ahead. */
export const DROP_EVERY_PARTITION = `DO $$ DECLARE part regclass; BEGIN
  FOR part IN SELECT inhrelid FROM pg_inherits WHERE inhparent IN ('logs.requests'::regclass, to_regclass('logs.request_keys'))
  LOOP EXECUTE 'DROP TABLE ' || part; END LOOP;
END $$`;

export async function ensurePartitions(db: Database, table: DailyTable, days: string[]): Promise<void> {
  const present = await partitionDays(db, table);
  for (const day of days.filter((wanted) => !present.includes(wanted))) {
    await db.$transaction(async (tx) => {
      await lockPartitions(tx);
      if ((await partitionDays(tx, table)).includes(day)) return;
      for (const statement of partitionStatements(table, day)) await tx.$executeRawUnsafe(statement);
    });
  }
}

/** Keeps everyone else away from the logs until the commit. It gives up rather than wait for a reader, because all would queue behind it. */
export async function lockOutOthers(tx: Transaction): Promise<void> {
  const [usual] = await tx.$queryRaw<{ limit: string }[]>`SELECT current_setting('lock_timeout') AS limit`;
  await tx.$executeRaw`SET LOCAL lock_timeout = '1s'`;
  await tx.$executeRaw`LOCK TABLE ONLY logs.request_keys, ONLY logs.requests IN ACCESS EXCLUSIVE MODE`;
  await tx.$executeRaw`SELECT set_config('lock_timeout', ${usual?.limit}, true)`;
}

/** For each tenant, the number up to which a day's requests have been `copied` to ClickHouse. */
export const copiedSql = (day: string): string =>
  `(SELECT tenant_id, max(last_entry) AS copied FROM logs.writers WHERE moving_day = '${day}' GROUP BY 1) AS progress`;

/** Drops what Postgres has of a day, and returns how many requests each tenant had on it. */
export async function dropDay(tx: Transaction, day: string): Promise<TenantRows[]> {
  await lockPartitions(tx);
  const tables: DailyTable[] = [];
  for (const table of DAILY_TABLES) if ((await partitionDays(tx, table)).includes(day)) tables.push(table);
  if (tables.length === 0) return [];
  const names = tables.map((table) => partitionName(table, day));
  const sources = {
    request_keys: partitionName("request_keys", day),
    // Those that have been copied to ClickHouse are counted by their keys.
    requests: `${partitionName("requests", day)} LEFT JOIN ${copiedSql(day)} USING (tenant_id) WHERE entry > coalesce(copied, 0)`,
  };
  const counts = await tx.$queryRawUnsafe<TenantRows[]>(`
    SELECT tenant_id, count(*)::float8 AS rows
    FROM (${tables.map((table) => `SELECT tenant_id FROM ${sources[table]}`).join(" UNION ALL ")}) AS day GROUP BY 1 ORDER BY 1`);
  await lockOutOthers(tx);
  await tx.$executeRawUnsafe(`DROP TABLE ${names.join(", ")}`);
  const end = new Date(Date.parse(day) + millisecondsInDay);
  await tx.$executeRaw`DELETE FROM logs.minutes WHERE ts < ${end}`;
  await tx.$executeRaw`DELETE FROM logs.days WHERE day = ${day}::date`;
  await forgetUsageBefore(tx, end);
  return counts;
}

/** A dropped partition vanishes from older snapshots too. Call this first in a transaction that must not see that happen, in either store. */
export async function holdPartitions(tx: Transaction): Promise<void> {
  await tx.$executeRaw`LOCK TABLE ONLY logs.request_keys, ONLY logs.requests IN ACCESS SHARE MODE`;
}
