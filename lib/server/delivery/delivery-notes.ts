import type { DeliveryNotes } from "@/lib/contracts/delivery";
import { portkeyGaps } from "@/lib/domain/delivery/portkey-gaps";
import type { NativeConfig } from "@/lib/domain/formats/native-schema";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { versionText } from "@/lib/server/configs/stored-content";
import type { Transaction } from "@/lib/server/platform/db/database";
import { loadPatterns } from "./render";

/** Where the live config and what the gateway does can differ, although the file has arrived. */
export async function deliveryNotes(db: Transaction, app: AppRecord, isForPortkey: boolean): Promise<DeliveryNotes> {
  if (!isForPortkey) return { caveat: app.caveat, not_enforced: [] };
  const config = JSON.parse(await versionText(db, app, app.liveVersion)) as NativeConfig;
  return {
    caveat: app.caveat,
    not_enforced: portkeyGaps(config, await loadPatterns(db, app.tenantId, app.categoryIds)),
  };
}
