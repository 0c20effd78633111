import type { TrafficBucket } from "@/lib/contracts/logs";
import type { FieldName } from "@/lib/domain/logs/fields";
import type { Metric, Sample } from "@/lib/domain/logs/impact";
import type { Transaction } from "@/lib/server/db/database";
import { Prisma } from "@/lib/server/db/generated/client";
import { valueSql, whereSql, type Scope } from "./scope";

const { sql, raw } = Prisma;

/** A blocked request is the guardrail at work, and no error. */
const IS_ERROR = raw("status = 'failed' AND NOT blocked");
const MOST_SAMPLED = 20_000;

export type Totals = Omit<TrafficBucket, "start" | "end"> & { step: number };

/** `step` counts from 1, for the time between the first two edges. */
export function totalsByStep(db: Transaction, scope: Scope, edges: Date[]): Promise<Totals[]> {
  return db.$queryRaw`
    SELECT width_bucket(ts, ${edges.map((edge) => edge.toISOString())}::timestamptz[]) AS step, count(*)::int AS requests,
      count(*) FILTER (WHERE ${IS_ERROR})::int AS errors, count(*) FILTER (WHERE blocked)::int AS blocks,
      avg(latency) AS latency, coalesce(sum(cost), 0) AS cost
    FROM logs.requests WHERE ${whereSql(scope)} GROUP BY 1`;
}

/** Of the production requests under one version: the first ones, or the last. */
export async function sampleVersion(
  db: Transaction,
  appId: string,
  version: number,
  end: "first" | "last",
): Promise<Map<Metric, Sample>> {
  const rows = await db.$queryRaw<({ metric: Metric } & Sample)[]>`
    SELECT metric, count(value)::int AS count, coalesce(avg(value), 0) AS mean, coalesce(var_samp(value), 0) AS variance FROM (
      SELECT status, blocked, latency, cost FROM logs.requests WHERE app_id = ${appId}::uuid AND config_version = ${version} AND environment = 'prod'
      ORDER BY ts ${raw(end === "first" ? "ASC" : "DESC")} LIMIT ${MOST_SAMPLED}
    ) AS sample, LATERAL (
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
    WITH recent AS (SELECT * FROM logs.requests WHERE ${whereSql(scope)} ORDER BY ts DESC LIMIT ${MOST_SAMPLED})
    SELECT name, (array_agg(DISTINCT value))[1:200] AS values
    FROM (${Prisma.join(picks, " UNION ALL ")} UNION ALL SELECT 'metadata', jsonb_object_keys(metadata) FROM recent) AS found (name, value)
    WHERE value IS NOT NULL GROUP BY 1`;
  return new Map(rows.map(({ name, values }) => [name, values]));
}
