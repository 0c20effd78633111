import type { App } from "@/lib/contracts/apps";
import type { Allowance } from "@/lib/contracts/common";
import { can, canSee, refusalFor, type Permission } from "@/lib/domain/access/permissions";
import type { Actor } from "@/lib/domain/access/principal";
import { whyNotActive } from "@/lib/domain/lifecycle";
import { visibleRequests } from "@/lib/server/change-requests/request-record";
import { appRecord, type AppRecord } from "@/lib/server/configs/app-record";
import { loadTroubles } from "@/lib/server/configs/version-troubles";
import type { Context } from "@/lib/server/context";
import { loadGateways } from "@/lib/server/delivery/read-gateways";

const GATEWAYS_SHOWN = 3;

function allowance({ principal, now }: Context, app: AppRecord, permission: Permission): Allowance {
  const reason = can(principal, permission, app) ? whyNotActive(app, now()) : refusalFor(principal, permission);
  return { allowed: reason === undefined, reason: reason ?? null };
}

/** Loads what a page of apps shows beside their own rows, and returns the function that presents each. */
export async function appPresenter(ctx: Context, apps: AppRecord[]): Promise<(app: AppRecord) => App> {
  const { db, principal } = ctx;
  const appIds = apps.map(({ id }) => id);
  const seesHistory = can(principal, "history.read");
  const liveVersions = apps.map(({ id, liveVersion }) => ({ appId: id, number: liveVersion }));
  const nextIds = apps.flatMap(({ promotesToId }) => promotesToId ?? []);
  const [pending, gateways, versions, findTroubles, nextApps] = await Promise.all([
    db.changeRequest.groupBy({
      by: ["appId"],
      where: { AND: visibleRequests(ctx), appId: { in: appIds }, status: "pending" },
      _count: true,
    }),
    seesHistory ? loadGateways(ctx, appIds) : [],
    seesHistory
      ? db.version.findMany({ where: { OR: liveVersions }, select: { appId: true, actor: true, createdAt: true } })
      : [],
    loadTroubles(ctx, liveVersions),
    nextIds.length > 0 ? db.app.findMany({ where: { id: { in: nextIds } } }) : [],
  ]);

  return (app) => {
    const live = versions.find(({ appId }) => appId === app.id);
    const own = gateways.filter(({ appId }) => appId === app.id);
    return {
      name: app.name,
      format: app.format,
      environment: app.environment,
      promotes_to:
        nextApps.find((next) => next.id === app.promotesToId && canSee(principal, appRecord(next)))?.name ?? null,
      status: app.status,
      expires_at: app.expiresAt?.toISOString() ?? null,
      expired: app.expiresAt !== null && app.expiresAt <= ctx.now(),
      live_version: app.liveVersion,
      rollout: app.rollout,
      stable_version: app.stableVersion,
      required_approvals: app.requiredApprovals,
      pending_requests: pending.find(({ appId }) => appId === app.id)?._count ?? 0,
      description: app.description,
      tags: app.tags,
      last_change: live ? { actor: live.actor as Actor, created_at: live.createdAt.toISOString() } : null,
      caveat: app.caveat,
      gateways: own.slice(0, GATEWAYS_SHOWN),
      gateway_count: own.length,
      ...findTroubles({ appId: app.id, number: app.liveVersion }),
      actions: { edit: allowance(ctx, app, "config.edit"), request: allowance(ctx, app, "requests.submit") },
    };
  };
}

export async function appView(ctx: Context, app: AppRecord): Promise<App> {
  return (await appPresenter(ctx, [app]))(app);
}
