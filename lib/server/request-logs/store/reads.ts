import type { LogSummary } from "@/lib/contracts/logs";
import type { Decision } from "@/lib/domain/logs/decision-row";
import { LOG_FIELDS, type FieldName } from "@/lib/domain/logs/fields";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { NewRow } from "./append";
import { FIELD_COLUMNS } from "./log-row";
import { TIME, valueSql, whereSql, type Scope } from "./scope";

const { sql, raw } = Prisma;

/** A row's place in the order of time, request id and number. */
export type Key = { time: number; unique_id: string; entry: number };
export type StoredLog = Key & { app_id: string; record: string };

const KEY = sql`${TIME}, unique_id, entry::float8 AS entry`;

/** The bound on ts alone is what lets Postgres skip partitions. */
export function beyond(key: Key, sign: ">" | "<" | "<="): Prisma.Sql {
  const time = new Date(key.time);
  return sql`ts ${raw(sign === ">" ? ">=" : "<=")} ${time} AND (ts, unique_id, entry) ${raw(sign)} (${time}, ${key.unique_id}, ${key.entry})`;
}

export async function countLogs(db: Transaction, scope: Scope, maxRows?: number): Promise<number> {
  const [row] = await db.$queryRaw<{ count: number }[]>`
    SELECT count(*)::float8 AS count FROM (SELECT 1 FROM logs.requests WHERE ${whereSql(scope)} LIMIT ${maxRows ?? null}::bigint) AS matches`;
  return row?.count ?? 0;
}

export type Sort = { field?: FieldName; isDescending: boolean };

/** Rows without a value for the sorted field come last either way. */
export function readPage(
  db: Transaction,
  scope: Scope,
  { field, isDescending }: Sort,
  offset: number,
  limit: number,
): Promise<StoredLog[]> {
  const way = raw(isDescending ? "DESC" : "ASC");
  const first = field
    ? sql`${valueSql({ subject: { field }, type: LOG_FIELDS[field].type })} ${way} NULLS LAST,`
    : Prisma.empty;
  return db.$queryRaw`
    SELECT ${KEY}, app_id, record FROM logs.requests r WHERE ${whereSql(scope)}
    ORDER BY ${first} r.ts ${way}, r.unique_id ${way}, r.entry ${way} OFFSET ${offset} LIMIT ${limit}`;
}

export type Summary = Key & Omit<LogSummary, "app" | "timestamp"> & { app_id: string };

export function readSummaries(
  db: Transaction,
  scope: Scope,
  before: Key | undefined,
  limit: number,
): Promise<Summary[]> {
  return db.$queryRaw`
    SELECT ${KEY}, app_id, model, status, status_code, blocked, left(error_message, 200) AS error_message, latency, cost, total_request_tokens, config_version
    FROM logs.requests r WHERE ${whereSql(scope, ...(before ? [beyond(before, "<")] : []))}
    ORDER BY r.ts DESC, r.unique_id DESC, r.entry DESC LIMIT ${limit}`;
}

export async function readEntry(db: Transaction, scope: Scope, entry: number): Promise<StoredLog | undefined> {
  const [row] = await db.$queryRaw<StoredLog[]>`
    SELECT ${KEY}, app_id, record FROM logs.requests WHERE ${whereSql(scope, sql`entry = ${entry}`)}`;
  return row;
}

/** Highest number first. */
export function readDecisions(db: Transaction, scope: Scope, below: number, limit: number): Promise<Decision[]> {
  return db.$queryRaw`
    SELECT ${KEY}, provider_id, action, blocked, CASE WHEN blocked THEN error_message END AS error_message, cost, policy_hash, intent_hash
    FROM logs.requests r WHERE ${whereSql(scope, sql`entry < ${below}`)} ORDER BY r.entry DESC LIMIT ${limit}`;
}

export type WholeRow = NewRow & { entry: number; fields_text: string; metadata_text: string };

/** Every column, for verification. JSON comes as text, because Prisma gives some names in it a meaning of its own. */
export function readWhole(db: Transaction, tenantId: string, first: number, last: number): Promise<WholeRow[]> {
  return db.$queryRaw`
    SELECT ${raw(FIELD_COLUMNS.join(", "))}, action, policy_hash, intent_hash, record, ${TIME}, entry::float8 AS entry,
      fields::text AS fields_text, metadata::text AS metadata_text
    FROM logs.requests r WHERE tenant_id = ${tenantId}::uuid AND entry BETWEEN ${first} AND ${last} ORDER BY r.entry`;
}

type EntryRange = { lowest: number | null; highest: number | null };

export async function entryRange(db: Transaction, tenantId: string): Promise<EntryRange> {
  const [row] = await db.$queryRaw<EntryRange[]>`
    SELECT min(entry)::float8 AS lowest, max(entry)::float8 AS highest FROM logs.requests WHERE tenant_id = ${tenantId}::uuid`;
  return row ?? { lowest: null, highest: null };
}
