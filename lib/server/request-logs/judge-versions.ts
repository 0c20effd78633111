import { judgeTrend, MIN_RATE_EVENTS, MIN_SAMPLE_SIZE } from "@/lib/domain/logs/impact";
import type { Services } from "@/lib/server/context";
import { sampleVersion } from "./store/sample-version";
import { readDueVersions, readTotals, storeVerdict, type DueVersion } from "./store/version-errors";

const MAX_JUDGED_PER_UPLOAD = 10;
const MAX_JUDGED_PER_SWEEP = 100;

/** By the impact card's samples and rule. Too few requests give no verdict, so a mark outlives the logs that it came from. */
async function judgeVersion(services: Services, version: DueVersion): Promise<void> {
  const { appId: id, tenantId, number, errors } = version;
  const app = { id, tenantId };
  const canTell =
    errors >= MIN_RATE_EVENTS &&
    (await readTotals(services.db, { appId: id, number: number - 1 })).requests >= MIN_SAMPLE_SIZE;
  const after = canTell ? (await sampleVersion(services, app, number, "first")).errors : undefined;
  const before = after && (await sampleVersion(services, app, number - 1, "last")).errors;
  const trend = before && after ? judgeTrend("errors", before, after) : "too_few";
  const raised = before && after && trend === "higher" ? { before: before.mean, after: after.mean } : null;
  await storeVerdict(services.db, version, trend === "too_few" ? undefined : { raised });
}

/** Brings up to date which versions clearly raised errors: one app's after an upload, or whatever is left of all apps'. */
export async function judgeVersions(services: Services, appId?: string): Promise<void> {
  for (const version of await readDueVersions(services.db, appId ? MAX_JUDGED_PER_UPLOAD : MAX_JUDGED_PER_SWEEP, appId))
    await judgeVersion(services, version);
}
