import type { Gateway } from "@/lib/contracts/apps";
import type { Answer } from "@/lib/contracts/endpoints";
import { GATEWAY_STATES, gatewayState, type ReloadResult, type Trouble } from "@/lib/domain/delivery/gateway-state";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { deliveryFailures } from "@/lib/server/configs/delivery-failures";
import { findVersion } from "@/lib/server/configs/version-record";
import type { Context } from "@/lib/server/context";
import { deliveryNotes } from "./delivery-notes";
import { driftView } from "./drift-record";

/** The gateways of these apps, worst state first. */
export async function loadGateways({ db, now }: Context, appIds: string[]): Promise<(Gateway & { appId: string })[]> {
  const rows = await db.gateway.findMany({
    where: { appId: { in: appIds } },
    include: { drifts: { select: { createdAt: true }, orderBy: { createdAt: "asc" } } },
    orderBy: { name: "asc" },
  });
  if (rows.length === 0) return [];
  const wanted = new Map(rows.map(({ appId, version }) => [`${appId} ${version}`, { appId, number: version + 1 }]));
  const successors = await db.version.findMany({
    where: { OR: [...wanted.values()] },
    select: { appId: true, number: true, createdAt: true },
  });
  return rows
    .map((row) => {
      const { id, appId, name, version, drifts } = row;
      const overtakenAt = successors.find((next) => next.appId === appId && next.number === version + 1)?.createdAt;
      const trouble = row.trouble as Trouble | null;
      const { state, since } = gatewayState({ ...row, trouble, overtakenAt, driftedAt: drifts[0]?.createdAt }, now());
      const report = { as: row.rendering, reload: row.reload as ReloadResult, exit_code: row.exitCode };
      return {
        id,
        appId,
        name,
        version,
        state,
        since: since.toISOString(),
        ...report,
        verified: row.verified,
        failed_version: row.failedVersion,
        reason: row.reason,
        trying_version: state === "silent" ? null : (row.tryingVersion ?? (row.retryId ? row.failedVersion : null)),
        last_seen_at: row.lastSeenAt.toISOString(),
      };
    })
    .sort((one, other) => GATEWAY_STATES.indexOf(one.state) - GATEWAY_STATES.indexOf(other.state));
}

export async function readDelivery(ctx: Context, app: AppRecord): Promise<Answer<"getDelivery">> {
  const drifts = await ctx.db.drift.findMany({
    where: { gateway: { appId: app.id } },
    include: { gateway: true },
    omit: { text: true, baseText: true, changes: true },
    orderBy: { createdAt: "desc" },
  });
  const notes = await deliveryNotes(ctx.db, app, app.format === "native");
  return { ...notes, gateways: await loadGateways(ctx, [app.id]), drifts: drifts.map(driftView) };
}

export async function listArrivals(ctx: Context, app: AppRecord, reference: string): Promise<Answer<"listArrivals">> {
  const { db } = ctx;
  const { number } = await findVersion(db, app.id, reference);
  const rows = await db.arrival.findMany({ where: { appId: app.id, version: number }, orderBy: { createdAt: "asc" } });
  return {
    arrivals: rows.map(({ gateway, createdAt }) => ({ gateway, created_at: createdAt.toISOString() })),
    failures: await deliveryFailures(ctx, app, number),
  };
}
