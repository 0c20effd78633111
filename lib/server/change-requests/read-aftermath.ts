import type { ChangeRequestDetail } from "@/lib/contracts/change-requests";
import type { Answer } from "@/lib/contracts/endpoints";
import { isSilent } from "@/lib/domain/delivery/gateway-state";
import { takenBackBy } from "@/lib/domain/reversals";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { readReversals } from "@/lib/server/configs/reversals";
import { findVersion } from "@/lib/server/configs/version-record";
import { loadTroubles } from "@/lib/server/configs/version-troubles";
import type { Context } from "@/lib/server/context";
import type { RequestRecord } from "./request-record";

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

type Setbacks = Pick<Answer<"listRequests">["items"][number], "taken_back" | "failed_gateways">;

/** Loads what went against a page of requests after they were applied, and returns the function that looks one up. */
export async function loadSetbacks(
  ctx: Context,
  requests: RequestRecord[],
): Promise<(request: RequestRecord) => Setbacks> {
  const versions = requests.flatMap(({ appId, appliedVersion: number }) => (number === null ? [] : { appId, number }));
  const [reversals, findTroubles] = await Promise.all([
    readReversals(ctx.db, ...versions.map(({ appId }) => appId)),
    loadTroubles(ctx, versions),
  ]);
  return ({ app, appliedVersion: applied }) => {
    if (applied === null) return { taken_back: null, failed_gateways: 0 };
    const own = reversals.filter(({ appId }) => appId === app.id);
    const version = takenBackBy(own, applied, app.liveVersion);
    const reversal = own.find(({ number }) => number === version);
    return {
      taken_back: reversal
        ? { version: reversal.number, operation: reversal.restored === null ? "undo" : "rollback" }
        : null,
      failed_gateways: findTroubles({ appId: app.id, number: applied }).failed_gateways,
    };
  };
}
