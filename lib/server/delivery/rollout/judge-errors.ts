import type { Rollout } from "@/lib/contracts/rollouts";
import { judgeTrend, MIN_RATE_EVENTS, MIN_SAMPLE_SIZE } from "@/lib/domain/logs/impact";
import type { Transaction } from "@/lib/server/platform/db/database";
import { sampleVersion } from "@/lib/server/request-logs/store/aggregates";
import { readTotals } from "@/lib/server/request-logs/store/version-errors";

/** The newest calls under the new version against those under the stable one, which mostly ran at the same time. */
export async function judgeErrors(
  db: Transaction,
  appId: string,
  version: number,
  stable: number,
): Promise<Rollout["errors"]> {
  const next = await readTotals(db, { appId, number: version });
  if (next.requests === 0) return "not_judged";
  if (Math.min(next.requests, (await readTotals(db, { appId, number: stable })).requests) < MIN_SAMPLE_SIZE)
    return "too_few";
  if (next.errors < MIN_RATE_EVENTS) return "not_higher";
  const after = (await sampleVersion(db, appId, version, "last")).get("errors");
  const before = (await sampleVersion(db, appId, stable, "last")).get("errors");
  const trend = before && after ? judgeTrend("errors", before, after) : "too_few";
  return trend === "higher" || trend === "too_few" ? trend : "not_higher";
}
