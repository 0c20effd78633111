import type { Rollout } from "@/lib/contracts/rollouts";
import { isRefusal } from "@/lib/domain/errors";
import { isClearlyHigherRate, MIN_RATE_EVENTS, MIN_SAMPLE_SIZE, type Rate } from "@/lib/domain/logs/impact";
import type { Stores } from "@/lib/server/request-logs/store/choose-store";
import { sampleVersion, type SampledApp } from "@/lib/server/request-logs/store/sample-version";
import { readTotals, type VersionTotals } from "@/lib/server/request-logs/store/version-errors";

/** While ClickHouse is away, the version's totals in Postgres stand in, so that a rollout neither waits nor goes on blind. */
async function errorRate(stores: Stores, app: SampledApp, totals: VersionTotals): Promise<Rate> {
  try {
    return (await sampleVersion(stores, app, totals.number, "last")).errors;
  } catch (error) {
    if (!isRefusal(error, "unavailable")) throw error;
    return { count: totals.requests, mean: totals.errors / totals.requests };
  }
}

/** The newest calls under the new version against those under the stable one, which mostly ran at the same time. */
export async function judgeErrors(
  stores: Stores,
  app: SampledApp,
  version: number,
  stable: number,
): Promise<Rollout["errors"]> {
  const next = await readTotals(stores.db, { appId: app.id, number: version });
  if (next.requests === 0) return "not_judged";
  const earlier = await readTotals(stores.db, { appId: app.id, number: stable });
  if (Math.min(next.requests, earlier.requests) < MIN_SAMPLE_SIZE) return "too_few";
  if (next.errors < MIN_RATE_EVENTS) return "not_higher";
  const [after, before] = [await errorRate(stores, app, next), await errorRate(stores, app, earlier)];
  if (Math.min(before.count, after.count) < MIN_SAMPLE_SIZE) return "too_few";
  return isClearlyHigherRate(before, after) ? "higher" : "not_higher";
}
