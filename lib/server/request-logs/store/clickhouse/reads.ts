import type { Attempt } from "@/lib/domain/logs/attempts";
import type { FieldValue } from "@/lib/domain/logs/fields";
import { NO_MODEL_CALL } from "@/lib/domain/logs/record";
import { List } from "@/lib/server/platform/clickhouse/bind";
import type { ClickHouse } from "@/lib/server/platform/clickhouse/connection";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { FIELD_COLUMNS, OTHER_FIELDS } from "@/lib/server/request-logs/store/log-row";
import {
  MAX_SAMPLED,
  MAX_VALUES_IN_USE,
  SUMMARY_ERROR_LENGTH,
  viewOf,
  type EntryRange,
  type LogReader,
  type Scope,
  type StoredLog,
  type WholeRow,
} from "@/lib/server/request-logs/store/log-store";
import type { ShownColumns } from "@/lib/server/request-logs/store/shown-columns";
import { SHOWN_COLUMNS } from "./columns";
import { ensureTable } from "./set-up";
import { tableName } from "./table";
import { beyond, whereSql } from "./where";
import type { Writer } from "./writers";

const { sql, raw, join } = Prisma;

const KEY = raw("time, unique_id, entry");
const byKey = (way: "ASC" | "DESC"): Prisma.Sql => raw(`time ${way}, unique_id ${way}, entry ${way}`);

const PLAIN_COLUMNS = [...FIELD_COLUMNS, "app_id", "action", "policy_hash", "intent_hash", "record", "time", "entry"];
const SHOWN_NAMES = Object.keys(SHOWN_COLUMNS);

function toWholeRow(row: Record<string, FieldValue>): WholeRow {
  const pick = (names: string[]): object => Object.fromEntries(names.map((name) => [name, row[name]]));
  return {
    ...(pick(PLAIN_COLUMNS) as WholeRow),
    fields_text: JSON.stringify(pick(OTHER_FIELDS.filter((name) => row[name] !== null))),
    metadata_text: JSON.stringify(row.metadata),
    shown: pick(SHOWN_NAMES) as ShownColumns,
  };
}

/** Reads the rows of these writers, as far as Postgres has committed them. */
export function clickHouseReader(clickhouse: ClickHouse, db: Transaction, writers: Writer[]): LogReader {
  /** A subquery, because in ClickHouse a result's name would otherwise take a column's place in the conditions. */
  async function rowsIn(scope: Scope, ...more: Prisma.Sql[]): Promise<Prisma.Sql> {
    await ensureTable(clickhouse, db);
    const conditions = [await whereSql(db, writers, scope), ...more];
    return sql`(SELECT * FROM ${raw(tableName(clickhouse.options))} WHERE ${join(conditions, " AND ")})`;
  }
  return {
    async count(scope, maxRows = Infinity) {
      const [row] = await clickhouse.query<{ count: number }>(sql`SELECT count() AS count FROM ${await rowsIn(scope)}`);
      return Math.min(row?.count ?? 0, maxRows);
    },

    async page(scope, { field, isDescending }, offset, limit) {
      const way = isDescending ? "DESC" : "ASC";
      const order = sql`${raw(field ? `${field} ${way} NULLS LAST,` : "")} ${byKey(way)}`;
      // The records are read last, and only those of the page.
      const keys = await clickhouse.query<{ time: number; entry: number }>(
        sql`SELECT time, entry FROM ${await rowsIn(scope)} ORDER BY ${order} LIMIT ${limit} OFFSET ${offset}`,
      );
      if (keys.length === 0) return [];
      const among = (name: "time" | "entry"): Prisma.Sql =>
        sql`${raw(name)} IN (${new List(
          "Int64",
          keys.map((key) => key[name]),
        )})`;
      return clickhouse.query(sql`
        SELECT ${KEY}, app_id, record, ${raw(field ?? "NULL")} AS sort_value
        FROM ${await rowsIn({ tenantId: scope.tenantId }, among("time"), among("entry"))} ORDER BY ${order}`);
    },

    summaries: async (scope, before, limit) =>
      clickhouse.query(sql`
        SELECT ${KEY}, app_id, model, status, status_code, blocked, leftUTF8(error_message, ${SUMMARY_ERROR_LENGTH}) AS error_message,
          latency, cost, total_request_tokens, config_version
        FROM ${await rowsIn(scope, ...(before ? [beyond(before, "<")] : []))} ORDER BY ${byKey("DESC")} LIMIT ${limit}`),

    async entry(scope, entry) {
      const rows = await rowsIn(scope, sql`entry = ${entry}`);
      return (await clickhouse.query<StoredLog>(sql`SELECT ${KEY}, app_id, record FROM ${rows}`))[0];
    },

    async decisions(scope, below, limit) {
      // The table is not in this order, so the numbers are found first, and the wide columns read only for them.
      const numbers = sql`SELECT entry FROM ${await rowsIn(scope, sql`entry < ${below}`)} ORDER BY entry DESC LIMIT ${limit}`;
      return clickhouse.query(sql`
        SELECT ${KEY}, provider_id, action, blocked, if(blocked, error_message, NULL) AS error_message, cost, policy_hash, intent_hash
        FROM ${await rowsIn(scope, sql`entry < ${below} AND entry >= (SELECT min(entry) FROM (${numbers}))`)} ORDER BY entry DESC`);
    },

    async records(scope, { after, upTo, entriesAfter = 0, entriesUpTo }, limit, take) {
      const rows = await rowsIn(
        scope,
        sql`entry > ${entriesAfter} AND entry <= ${entriesUpTo}`,
        ...(after ? [beyond(after, ">")] : []),
        ...(upTo ? [beyond(upTo, "<=")] : []),
      );
      await clickhouse.each<StoredLog>(
        sql`SELECT ${KEY}, app_id, record FROM ${rows} ORDER BY ${byKey("ASC")} LIMIT ${limit}`,
        (row) => take(viewOf(row)),
      );
      return false;
    },

    async sumsByStep(scope, edges) {
      const times = new List("Int64", edges.map(Number));
      const rows = await rowsIn(scope);
      return clickhouse.query(sql`
        SELECT indexOf(${times}, start) AS step, requests, errors, blocks, timed, seconds AS latency, spent AS cost FROM (
          SELECT roundDown(time, ${times}) AS start, count() AS requests, countIf(status = 'failed' AND NOT blocked) AS errors,
            countIf(blocked) AS blocks, count(latency) AS timed, sum(ifNull(latency, 0)) AS seconds, sum(ifNull(cost, 0)) AS spent
          FROM ${rows} GROUP BY start
        )`);
    },

    async attempts(scope, version, end) {
      const own = sql`config_version = ${version} AND environment = 'prod' AND log_type != ${NO_MODEL_CALL}`;
      const rows = await clickhouse.query<object>(sql`
        SELECT time, entry, toBool(status = 'failed'), blocked, latency, cost, gateway_call_id
        FROM ${await rowsIn(scope, own)} ORDER BY time ${raw(end === "first" ? "ASC" : "DESC")} LIMIT ${MAX_SAMPLED}`);
      return rows.map((row) => Object.values(row) as Attempt);
    },

    async valuesInUse(scope, fields) {
      const sets = [
        ...fields.map((field) => `groupUniqArray(toString(${field})) AS ${field}`),
        "groupUniqArrayArray(mapKeys(metadata)) AS metadata",
      ];
      const names = [...fields, "metadata"];
      const [row = {}] = await clickhouse.query<Record<string, string[]>>(sql`
        SELECT ${raw(names.map((name) => `arraySlice(arraySort(${name}), 1, ${MAX_VALUES_IN_USE}) AS ${name}`).join(", "))} FROM (
          SELECT ${raw(sets.join(", "))}
          FROM (SELECT ${raw(names.join(", "))} FROM ${await rowsIn(scope)} ORDER BY time DESC LIMIT ${MAX_SAMPLED})
        )`);
      return new Map(Object.entries(row).filter(([, values]) => values.length > 0));
    },

    async whole(scope, first, last) {
      const rows = await clickhouse.query<Record<string, FieldValue>>(sql`
        SELECT ${raw([...PLAIN_COLUMNS, ...OTHER_FIELDS, ...SHOWN_NAMES, "metadata"].join(", "))}
        FROM ${await rowsIn(scope, sql`entry BETWEEN ${first} AND ${last}`)} ORDER BY entry`);
      return rows.map(toWholeRow);
    },

    async entryRange(scope) {
      const [row] = await clickhouse.query<EntryRange>(
        sql`SELECT minOrNull(entry) AS lowest, maxOrNull(entry) AS highest FROM ${await rowsIn(scope)}`,
      );
      return row ?? { lowest: null, highest: null };
    },
  };
}
