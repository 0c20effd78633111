import { judgeTrend, MIN_RATE_EVENTS } from "@/lib/domain/logs/impact";
import type { Services } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import { sampleVersion } from "./store/aggregates";
import { readDueVersions, storeVerdict, type VersionTotals } from "./store/version-errors";

const MAX_JUDGED_PER_UPLOAD = 10;
const MAX_JUDGED_PER_SWEEP = 100;

/** By the impact card's samples and rule. Too few requests give no verdict, so a mark outlives the logs that it came from. */
async function judgeVersion(db: Transaction, version: VersionTotals): Promise<void> {
  const { appId, number, errors } = version;
  const after = errors < MIN_RATE_EVENTS ? undefined : (await sampleVersion(db, appId, number, "first")).get("errors");
  const before = after && (await sampleVersion(db, appId, number - 1, "last")).get("errors");
  const trend = before && after ? judgeTrend("errors", before, after) : "too_few";
  const raised = before && after && trend === "higher" ? { before: before.mean, after: after.mean } : null;
  await storeVerdict(db, version, trend === "too_few" ? undefined : { raised });
}

/** Brings up to date which versions clearly raised errors: one app's after an upload, or whatever is left of all apps'. */
export async function judgeVersions({ db }: Services, appId?: string): Promise<void> {
  for (const version of await readDueVersions(db, appId ? MAX_JUDGED_PER_UPLOAD : MAX_JUDGED_PER_SWEEP, appId))
    await judgeVersion(db, version);
}
