import { millisecondsInMinute } from "date-fns/constants";
import type { TrafficBucket } from "@/lib/contracts/logs";
import type { FieldName } from "@/lib/domain/logs/fields";
import type { Metric, Sample } from "@/lib/domain/logs/impact";
import { NO_MODEL_CALL } from "@/lib/domain/logs/record";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { valueSql, whereSql, type Scope } from "./scope";

const { sql, raw } = Prisma;

/** A blocked request is the guardrail at work, and no error. */
export const IS_ERROR = raw("status = 'failed' AND NOT blocked");
const MAX_SAMPLED = 20_000;

export type Totals = Omit<TrafficBucket, "start" | "end"> & { step: number };

const TOTALS = sql`count(*), count(*) FILTER (WHERE ${IS_ERROR}), count(*) FILTER (WHERE blocked), count(latency), coalesce(sum(latency), 0), coalesce(sum(cost), 0)`;

/** Adds the requests that a common table expression has just stored to the totals by the minute. */
export function addToMinutes(stored: string): Prisma.Sql {
  const sums = ["requests", "errors", "blocks", "timed", "latency", "cost"].map(
    (name) => `${name} = minutes.${name} + excluded.${name}`,
  );
  return sql`
    INSERT INTO logs.minutes SELECT tenant_id, date_trunc('minute', ts), app_id, environment, ${TOTALS} FROM ${raw(stored)} GROUP BY 1, 2, 3, 4
    ON CONFLICT (tenant_id, ts, app_id, environment) DO UPDATE SET ${raw(sums.join(", "))}`;
}

/** The scope's whole minutes, if their totals can answer for it, and the rest of it, for which requests have to be read. */
function splitAtMinutes(scope: Scope, edges: Date[]): { minutes: Scope[]; rest: Scope[] } {
  const { from, to, filters = [] } = scope;
  const start = Math.ceil(Number(from) / millisecondsInMinute) * millisecondsInMinute;
  const end = Math.floor(Number(to) / millisecondsInMinute) * millisecondsInMinute;
  const isCovered =
    start < end &&
    edges.every((edge) => edge.getTime() % millisecondsInMinute === 0) &&
    filters.flat(2).every(({ subject }) => "field" in subject && subject.field === "environment");
  if (!isCovered) return { minutes: [], rest: [scope] };
  return {
    minutes: [{ ...scope, from: new Date(start), to: new Date(end - 1) }],
    rest: [
      { ...scope, to: new Date(start - 1) },
      { ...scope, from: new Date(end) },
    ],
  };
}

/** `step` counts from 1, for the time between the first two edges. */
export function totalsByStep(db: Transaction, scope: Scope, edges: Date[]): Promise<Totals[]> {
  const { minutes, rest } = splitAtMinutes(scope, edges);
  const step = sql`width_bucket(ts, ${edges.map((edge) => edge.toISOString())}::timestamptz[])`;
  const parts = [
    ...minutes.map(
      (part) =>
        sql`SELECT ${step}, requests, errors, blocks, timed, latency, cost FROM logs.minutes WHERE ${whereSql(part)}`,
    ),
    ...rest.map((part) => sql`SELECT ${step}, ${TOTALS} FROM logs.requests WHERE ${whereSql(part)} GROUP BY 1`),
  ];
  return db.$queryRaw`
    SELECT step, sum(requests)::float8 AS requests, sum(errors)::float8 AS errors, sum(blocks)::float8 AS blocks,
      sum(latency) / nullif(sum(timed), 0) AS latency, sum(cost) AS cost
    FROM (${Prisma.join(parts, " UNION ALL ")}) AS parts (step, requests, errors, blocks, timed, latency, cost) GROUP BY 1`;
}

/** Of the production calls to models under one version: the first ones, or the last. A call counts by its last attempt. */
export async function sampleVersion(
  db: Transaction,
  appId: string,
  version: number,
  end: "first" | "last",
): Promise<Map<Metric, Sample>> {
  const rows = await db.$queryRaw<({ metric: Metric } & Sample)[]>`
    WITH attempts AS (
      SELECT ts, entry, status, blocked, latency, cost, fields ->> 'gateway_call_id' AS call_id FROM logs.requests
      WHERE app_id = ${appId}::uuid AND config_version = ${version} AND environment = 'prod' AND fields ->> 'log_type' <> ${NO_MODEL_CALL}
      ORDER BY ts ${raw(end === "first" ? "ASC" : "DESC")} LIMIT ${MAX_SAMPLED}
    ), followed AS (
      SELECT *, call_id IS NOT NULL AND lead(entry) OVER (PARTITION BY call_id ORDER BY ts, status = 'success', entry) IS NOT NULL AS is_followed
      FROM attempts
    )
    SELECT metric, count(value)::int AS count, coalesce(avg(value), 0) AS mean, coalesce(var_samp(value), 0) AS variance
    FROM (SELECT * FROM followed WHERE NOT (is_followed AND ${IS_ERROR})) AS calls, LATERAL (
      VALUES ('errors', (${IS_ERROR})::int::float8), ('blocks', blocked::int), ('latency', latency), ('cost', cost)
    ) AS measures (metric, value) GROUP BY 1`;
  return new Map(rows.map(({ metric, ...sample }) => [metric, sample]));
}

/** What occurs among the newest requests: the values of some fields, and under "metadata" the names of custom fields. */
export async function valuesInUse(db: Transaction, scope: Scope, fields: FieldName[]): Promise<Map<string, string[]>> {
  const picks = fields.map(
    (field) =>
      sql`SELECT ${field}::text, ${valueSql({ subject: { field }, type: "text" })}::text COLLATE "C" FROM recent`,
  );
  const rows = await db.$queryRaw<{ name: string; values: string[] }[]>`
    WITH recent AS (SELECT * FROM logs.requests WHERE ${whereSql(scope)} ORDER BY ts DESC LIMIT ${MAX_SAMPLED})
    SELECT name, (array_agg(DISTINCT value))[1:200] AS values
    FROM (${Prisma.join(picks, " UNION ALL ")} UNION ALL SELECT 'metadata', jsonb_object_keys(metadata) FROM recent) AS found (name, value)
    WHERE value IS NOT NULL GROUP BY 1`;
  return new Map(rows.map(({ name, values }) => [name, values]));
}
