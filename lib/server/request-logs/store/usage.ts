import { millisecondsInMinute } from "date-fns/constants";
import type { Usage } from "@/lib/domain/logs/usage";
import type { Call, RateLimit } from "@/lib/domain/routing/routing";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import type { NewRow } from "./log-store";

/** Callers can ask for any name. The busiest ones are those that matter. */
const MAX_CALLS = 2000;

/** Common table expressions that add some requests to the totals. The ledger's lock keeps two of them from deadlocking. */
export function addToUsage(rows: NewRow[]): Prisma.Sql {
  const totals = new Map<string, Usage & { app_id: string; ts: Date; requests: number }>();
  for (const { app_id: appId, time, usage } of rows) {
    if (!usage) continue;
    const minute = time - (time % millisecondsInMinute);
    const key = `${appId} ${minute}\0${usage.model}\0${usage.provider}\0${usage.caller}`;
    const total = totals.get(key) ?? { ...usage, app_id: appId, ts: new Date(minute), requests: 0, tokens: 0 };
    total.requests += 1;
    total.tokens += usage.tokens;
    totals.set(key, total);
  }
  return Prisma.sql`
    usage AS (
      SELECT * FROM json_to_recordset(${JSON.stringify([...totals.values()])}::json)
        AS usage (app_id uuid, ts timestamptz, model text, provider text, caller text, requests bigint, tokens bigint)
    ), by_model AS (
      INSERT INTO logs.model_minutes SELECT app_id, ts, model, provider, sum(requests), sum(tokens) FROM usage GROUP BY 1, 2, 3, 4
      ON CONFLICT (app_id, ts, model, provider) DO UPDATE
      SET requests = model_minutes.requests + excluded.requests, tokens = model_minutes.tokens + excluded.tokens
    ), by_caller AS (
      INSERT INTO logs.model_callers
      SELECT app_id, model, provider, sha256(convert_to(caller, 'UTF8')), max(ts) FROM usage WHERE caller <> '' GROUP BY 1, 2, 3, 4
      ON CONFLICT (app_id, model, provider, caller) DO UPDATE SET last_seen = excluded.last_seen WHERE model_callers.last_seen < excluded.last_seen
    )`;
}

export async function forgetUsageBefore(tx: Transaction, time: Date): Promise<void> {
  await tx.$executeRaw`DELETE FROM logs.model_minutes WHERE ts < ${time}`;
  await tx.$executeRaw`DELETE FROM logs.model_callers WHERE last_seen < ${time}`;
}

/** From the totals, so that judging a change never waits for ClickHouse. */
export async function hasLogs(db: Transaction, appId: string): Promise<boolean> {
  return (await db.$queryRaw<unknown[]>`SELECT 1 FROM logs.minutes WHERE app_id = ${appId}::uuid LIMIT 1`).length > 0;
}

/** What the app's callers have asked for in production. */
export function callsSince(db: Transaction, appId: string, since: Date): Promise<Call[]> {
  return db.$queryRaw`
    SELECT model, provider FROM logs.model_minutes WHERE app_id = ${appId}::uuid AND ts >= ${since}
    GROUP BY 1, 2 ORDER BY sum(requests) DESC LIMIT ${MAX_CALLS}`;
}

/** Some calls to count together. With a limit, only the requests beyond it count. */
export type UsageQuestion = { calls: Call[]; limit?: Pick<RateLimit, "unit" | "amount" | "minutes"> };
export type UsageAnswer = { question: number; requests: number; callers: number; peak: number };

/** A question about calls that were never made has no answer. */
export function measureUsage(
  db: Transaction,
  appId: string,
  since: Date,
  questions: UsageQuestion[],
): Promise<UsageAnswer[]> {
  const asked = questions.flatMap(({ calls, limit }, question) =>
    calls.map((call) => ({
      question,
      ...call,
      unit: limit?.unit,
      amount: limit?.amount,
      minutes: limit?.minutes ?? 1,
    })),
  );
  return db.$queryRaw`
    WITH asked AS (
      SELECT * FROM json_to_recordset(${JSON.stringify(asked)}::json)
        AS asked (question int, model text, provider text, unit text, amount numeric, minutes int)
    ), periods AS (
      SELECT question, amount, sum(requests) AS requests, sum(CASE WHEN unit = 'tokens' THEN tokens ELSE requests END) AS used
      FROM logs.model_minutes JOIN asked USING (model, provider) WHERE app_id = ${appId}::uuid AND ts >= ${since}
      GROUP BY 1, 2, floor(extract(epoch FROM ts) / 60 / minutes)
    ), callers AS (
      SELECT question, count(DISTINCT caller)::int AS callers
      FROM logs.model_callers JOIN asked USING (model, provider) WHERE app_id = ${appId}::uuid AND last_seen >= ${since} GROUP BY 1
    )
    SELECT question, coalesce(callers, 0) AS callers, max(used)::float8 AS peak,
      sum(CASE WHEN amount IS NULL THEN requests WHEN used > amount THEN ceil(requests * (used - amount) / used) ELSE 0 END)::float8 AS requests
    FROM periods LEFT JOIN callers USING (question) GROUP BY 1, 2`;
}
