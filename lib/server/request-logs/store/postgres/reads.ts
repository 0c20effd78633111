import type { Attempt } from "@/lib/domain/logs/attempts";
import { LOG_FIELDS } from "@/lib/domain/logs/fields";
import { NO_MODEL_CALL } from "@/lib/domain/logs/record";
import { copyPacked } from "@/lib/server/platform/db/copy-packed";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { FIELD_COLUMNS } from "@/lib/server/request-logs/store/log-row";
import {
  MAX_SAMPLED,
  MAX_VALUES_IN_USE,
  SUMMARY_ERROR_LENGTH,
  type EntryRange,
  type LogReader,
  type Scope,
  type StoredLog,
} from "@/lib/server/request-logs/store/log-store";
import { WHOLE_LAYOUT } from "@/lib/server/request-logs/store/whole-batch";
import { copyRecords } from "./copy-records";
import { beyond, valueSql, whereSql } from "./where";

const { sql, raw } = Prisma;

const USUAL_ROW_BYTES = 2048;
const TIME = raw("round(date_part('epoch', ts) * 1000)");
const KEY = sql`${TIME} AS time, unique_id, entry::float8 AS entry`;

export function stepSql(edges: Date[]): Prisma.Sql {
  return sql`width_bucket(ts, ${edges.map((edge) => edge.toISOString())}::timestamptz[]) AS step`;
}

/** What `whole` reads, and what is moved to another store. */
export const WHOLE_ROW = sql`${raw(FIELD_COLUMNS.join(", "))}, app_id, action, policy_hash, intent_hash, record, ${TIME} AS time,
  entry::float8 AS entry, fields::text AS fields_text, metadata::text AS metadata_text`;

const wholeSql = (scope: Scope, first: number, last: number): Prisma.Sql => sql`
  SELECT ${WHOLE_ROW} FROM logs.requests r WHERE ${whereSql(scope, sql`entry BETWEEN ${first} AND ${last}`)} ORDER BY r.entry`;

/** What `whole` reads, packed. It needs a transaction. */
export function packWhole(
  tx: Transaction,
  scope: Scope,
  first: number,
  last: number,
): Promise<Uint8Array<ArrayBuffer>> {
  const columns = Object.entries(WHOLE_LAYOUT).map(([name, type]) => `"${name}"::${type}`);
  const rows = sql`SELECT ${raw(columns.join(", "))} FROM (${wholeSql(scope, first, last)}) AS whole`;
  return copyPacked(tx, rows, (last - first + 1) * USUAL_ROW_BYTES);
}

export function postgresReader(db: Transaction): LogReader {
  return {
    async count(scope, maxRows) {
      const [row] = await db.$queryRaw<{ count: number }[]>`
        SELECT count(*)::float8 AS count FROM (SELECT 1 FROM logs.requests WHERE ${whereSql(scope)} LIMIT ${maxRows ?? null}::bigint) AS matches`;
      return row?.count ?? 0;
    },

    page(scope, { field, isDescending }, offset, limit) {
      const way = raw(isDescending ? "DESC" : "ASC");
      const value = field && valueSql({ subject: { field }, type: LOG_FIELDS[field].type });
      return db.$queryRaw`
        SELECT ${KEY}, app_id, record, ${value ?? raw("NULL")}::float8 AS sort_value FROM logs.requests r WHERE ${whereSql(scope)}
        ORDER BY ${value ? sql`sort_value ${way} NULLS LAST,` : Prisma.empty} r.ts ${way}, r.unique_id ${way}, r.entry ${way}
        OFFSET ${offset} LIMIT ${limit}`;
    },

    summaries: (scope, before, limit) => db.$queryRaw`
      SELECT ${KEY}, app_id, model, status, status_code, blocked, left(error_message, ${SUMMARY_ERROR_LENGTH}::int) AS error_message,
        latency, cost, total_request_tokens, config_version
      FROM logs.requests r WHERE ${whereSql(scope, ...(before ? [beyond(before, "<")] : []))}
      ORDER BY r.ts DESC, r.unique_id DESC, r.entry DESC LIMIT ${limit}`,

    async entry(scope, entry) {
      const [row] = await db.$queryRaw<StoredLog[]>`
        SELECT ${KEY}, app_id, record FROM logs.requests WHERE ${whereSql(scope, sql`entry = ${entry}`)}`;
      return row;
    },

    decisions: (scope, below, limit) => db.$queryRaw`
      SELECT ${KEY}, provider_id, action, blocked, CASE WHEN blocked THEN error_message END AS error_message, cost, policy_hash, intent_hash
      FROM logs.requests r WHERE ${whereSql(scope, sql`entry < ${below}`)} ORDER BY r.entry DESC LIMIT ${limit}`,

    records: (...given) => copyRecords(db, ...given).then(() => false),

    sumsByStep: (scope, edges) => db.$queryRaw`
      SELECT ${stepSql(edges)}, count(*)::float8 AS requests, count(*) FILTER (WHERE status = 'failed' AND NOT blocked)::float8 AS errors,
        count(*) FILTER (WHERE blocked)::float8 AS blocks, count(latency)::float8 AS timed,
        coalesce(sum(latency), 0) AS latency, coalesce(sum(cost), 0) AS cost
      FROM logs.requests WHERE ${whereSql(scope)} GROUP BY 1`,

    async attempts(scope, version, end) {
      const own = sql`config_version = ${version} AND environment = 'prod' AND fields ->> 'log_type' <> ${NO_MODEL_CALL}`;
      // As one text, because the driver would take many times as long over that many rows.
      const [row] = await db.$queryRaw<{ attempts: string | null }[]>`
        SELECT json_agg(attempt)::text AS attempts FROM (
          SELECT json_build_array(${TIME}, entry, status = 'failed', blocked, latency, cost, fields ->> 'gateway_call_id') AS attempt
          FROM logs.requests WHERE ${whereSql(scope, own)} ORDER BY ts ${raw(end === "first" ? "ASC" : "DESC")} LIMIT ${MAX_SAMPLED}
        ) AS sampled`;
      return JSON.parse(row?.attempts ?? "[]") as Attempt[];
    },

    async valuesInUse(scope, fields) {
      const picks = fields.map(
        (field) =>
          sql`SELECT ${field}::text, ${valueSql({ subject: { field }, type: "text" })}::text COLLATE "C" FROM recent`,
      );
      const rows = await db.$queryRaw<{ name: string; values: string[] }[]>`
        WITH recent AS (SELECT * FROM logs.requests WHERE ${whereSql(scope)} ORDER BY ts DESC LIMIT ${MAX_SAMPLED})
        SELECT name, (array_agg(DISTINCT value))[1:${MAX_VALUES_IN_USE}::int] AS values
        FROM (${Prisma.join(picks, " UNION ALL ")} UNION ALL SELECT 'metadata', jsonb_object_keys(metadata) FROM recent) AS found (name, value)
        WHERE value IS NOT NULL GROUP BY 1`;
      return new Map(rows.map(({ name, values }) => [name, values]));
    },

    whole: (...given) => db.$queryRaw(wholeSql(...given)),

    async entryRange(scope) {
      const [row] = await db.$queryRaw<EntryRange[]>`
        SELECT min(entry)::float8 AS lowest, max(entry)::float8 AS highest FROM logs.requests WHERE ${whereSql(scope)}`;
      return row ?? { lowest: null, highest: null };
    },
  };
}
