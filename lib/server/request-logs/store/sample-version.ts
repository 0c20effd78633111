import { sampleAttempts } from "@/lib/domain/logs/attempts";
import type { Metric, Sample } from "@/lib/domain/logs/impact";
import { logsOf, type Stores } from "./choose-store";

export type SampledApp = { id: string; tenantId: string };

/** Of the production calls to models under one version: the first ones, or the last. */
export async function sampleVersion(
  stores: Stores,
  { id, tenantId }: SampledApp,
  version: number,
  end: "first" | "last",
): Promise<Record<Metric, Sample>> {
  return sampleAttempts(await logsOf(stores).attempts({ tenantId, appIds: [id] }, version, end));
}
