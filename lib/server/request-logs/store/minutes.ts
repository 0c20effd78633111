import { millisecondsInMinute } from "date-fns/constants";
import type { TrafficBucket } from "@/lib/contracts/logs";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { logsOf, type Stores } from "./choose-store";
import type { NewRow, Scope, StepSums } from "./log-store";
import { stepSql } from "./postgres/reads";
import { whereSql } from "./postgres/where";

const { sql, raw } = Prisma;

const SUMS = ["requests", "errors", "blocks", "timed", "latency", "cost"] as const;
const NO_SUMS = { requests: 0, errors: 0, blocks: 0, timed: 0, latency: 0, cost: 0 };

export type Totals = Omit<TrafficBucket, "start" | "end"> & { step: number };

/** A common table expression that adds some requests to the totals by the minute, which stay in Postgres. */
export function addToMinutes(tenantId: string, rows: NewRow[]): Prisma.Sql {
  const minutes = new Map<string, typeof NO_SUMS>();
  for (const { time, app_id: appId, environment, status, blocked, latency, cost } of rows) {
    const minute = time - (time % millisecondsInMinute);
    const key = `${minute} ${appId} ${environment}`;
    const sums = minutes.get(key) ?? {
      tenant_id: tenantId,
      ts: new Date(minute),
      app_id: appId,
      environment,
      ...NO_SUMS,
    };
    sums.requests += 1;
    sums.errors += Number(status === "failed" && !blocked);
    sums.blocks += Number(blocked);
    sums.timed += Number(latency !== null);
    sums.latency += latency ?? 0;
    sums.cost += cost ?? 0;
    minutes.set(key, sums);
  }
  return sql`by_minute AS (
    INSERT INTO logs.minutes SELECT * FROM json_populate_recordset(NULL::logs.minutes, ${JSON.stringify([...minutes.values()])}::json)
    ON CONFLICT (tenant_id, ts, app_id, environment) DO UPDATE
    SET ${raw(SUMS.map((name) => `${name} = minutes.${name} + excluded.${name}`).join(", "))}
  )`;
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

export async function totalsByStep(stores: Stores, scope: Scope, edges: Date[]): Promise<Totals[]> {
  const { minutes, rest } = splitAtMinutes(scope, edges);
  const parts = await Promise.all([
    ...minutes.map(
      (part) => stores.db.$queryRaw<StepSums[]>`
        SELECT ${stepSql(edges)}, ${raw(SUMS.map((name) => `sum(${name})::float8 AS ${name}`).join(", "))}
        FROM logs.minutes WHERE ${whereSql(part)} GROUP BY 1`,
    ),
    ...rest.map((part) => logsOf(stores).sumsByStep(part, edges)),
  ]);
  const steps = new Map<number, typeof NO_SUMS>();
  for (const part of parts.flat()) {
    const sums = steps.get(part.step) ?? { ...NO_SUMS };
    for (const name of SUMS) sums[name] += part[name];
    steps.set(part.step, sums);
  }
  return [...steps].map(([step, { timed, latency, ...sums }]) => ({
    step,
    ...sums,
    latency: timed > 0 ? latency / timed : null,
  }));
}
