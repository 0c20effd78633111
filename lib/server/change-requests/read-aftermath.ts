import type { ChangeRequestDetail } from "@/lib/contracts/change-requests";
import { isSilent } from "@/lib/domain/delivery/gateway-state";
import { takenBackBy } from "@/lib/domain/reversals";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { readReversals } from "@/lib/server/configs/reversals";
import { findVersion } from "@/lib/server/configs/version-record";
import type { Context } from "@/lib/server/context";

type Aftermath = Pick<ChangeRequestDetail, "gateways" | "taken_back">;

/** What became of an applied request: which gateways have its change, and whether it was taken back. */
export async function readAftermath({ db, now }: Context, app: AppRecord, applied: number): Promise<Aftermath> {
  const reversals = await readReversals(db, app.id);
  const rows = await db.gateway.findMany({ where: { appId: app.id }, orderBy: { name: "asc" } });
  const gateways = rows.map(({ name, version, verified, reload, trouble, failedVersion, lastSeenAt }) => {
    const holdsIt = version >= applied && !takenBackBy(reversals, applied, version);
    const isBroken = reload === "failed" || trouble === "down";
    const hasFailed = holdsIt ? isBroken && version === applied : failedVersion === applied;
    return {
      name,
      has_change: holdsIt && !hasFailed,
      failed: hasFailed,
      verified,
      silent: isSilent(lastSeenAt, now()),
    };
  });
  const number = takenBackBy(reversals, applied, app.liveVersion);
  if (!number) return { gateways, taken_back: null };
  const { operation, actor, message, created_at } = await findVersion(db, app.id, number);
  return { gateways, taken_back: { version: number, operation, actor, message, created_at } };
}
