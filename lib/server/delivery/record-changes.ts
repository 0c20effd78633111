import { silentSince, type GatewayState, type ReloadResult, type Trouble } from "@/lib/domain/delivery/gateway-state";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { notify } from "@/lib/server/notifications/notify";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Gateway } from "@/lib/server/platform/db/generated/client";

export type GatewayNews = {
  version: number;
  reload: ReloadResult;
  verified: boolean;
  trouble: Trouble | null;
  failedVersion: number | null;
  reason: string | null;
  exitCode: number | null;
};

const OUTCOMES: Partial<Record<GatewayState, string>> = {
  refused: "Its check refused the file, so the gateway runs what it ran before.",
  restored: "The last good file is back.",
  down: "The gateway is down.",
  reload_failed: "Its reload failed.",
};

type Failure = { version: number; outcome: GatewayState; reason: string };

/** A sync without a health check names no failed version: it reports a failed reload of the version that it holds. */
function findFailure({ version, reload, trouble, failedVersion, reason, exitCode }: GatewayNews): Failure | undefined {
  if (failedVersion !== null)
    return { version: failedVersion, outcome: trouble ?? "reload_failed", reason: reason ?? "" };
  if (reload !== "failed" || version === 0 || trouble !== null) return undefined;
  const ending = exitCode === null ? "failed" : `exited with code ${exitCode}`;
  return { version, outcome: "reload_failed", reason: `The reload command ${ending}.` };
}

/** Tells the reviewers, and whoever asked for the version, of the first gateway at which it fails. */
async function recordFailure(
  tx: Transaction,
  ctx: Context,
  app: AppRecord,
  gateway: string,
  news: GatewayNews,
): Promise<boolean> {
  const failure = findFailure(news);
  if (!failure) return false;
  const { version, ...facts } = failure;
  const key = { appId: app.id, version, gateway };
  const isFirst = (await tx.deliveryFailure.count({ where: { appId: app.id, version } })) === 0;
  await tx.deliveryFailure.upsert({
    where: { appId_version_gateway: key },
    create: { ...key, ...facts, createdAt: ctx.now() },
    update: facts,
  });
  if (!isFirst) return false;
  const request = await tx.changeRequest.findFirst({
    where: { appId: app.id, appliedVersion: version },
    select: { id: true, ownerId: true },
  });
  await notify(tx, ctx, {
    topic: "delivery.failed",
    app,
    to: { userIds: request ? [request.ownerId] : [], andReviewers: true },
    action: `reports that v${version} of ${app.name} failed at a gateway. ${OUTCOMES[facts.outcome] ?? ""}`.trim(),
    // A member can open their request, and not the version.
    path: request ? `/requests/${request.id}` : `/apps/${app.name}/versions/${version}`,
  });
  return true;
}

/** A fleet that goes down together is one piece of news. */
async function announceTrouble(
  tx: Transaction,
  ctx: Context,
  app: AppRecord,
  gateway: string,
  trouble: "down" | "differs",
): Promise<void> {
  if ((await tx.gateway.count({ where: { appId: app.id, trouble, lastSeenAt: { gt: silentSince(ctx.now()) } } })) > 1)
    return;
  await notify(tx, ctx, {
    topic: trouble === "down" ? "delivery.failed" : "drift.reported",
    app,
    to: "reviewers",
    action: `reports that ${gateway} of ${app.name} ${trouble === "down" ? "is down" : "runs more than its approved file"}`,
    path: `/apps/${app.name}/gateways`,
  });
}

/** Keeps what a gateway has newly reported, and tells those who need to know. */
export async function recordNews(
  tx: AuditedTransaction,
  ctx: Context,
  app: AppRecord,
  before: Gateway,
  news: GatewayNews,
): Promise<void> {
  const { version, reload, verified, trouble, failedVersion } = news;
  const gateway = before.name;
  const key = { appId: app.id, version, gateway };
  if (version > 0 && reload !== "failed" && trouble !== "down")
    await tx.arrival.createMany({ data: { ...key, createdAt: ctx.now() }, skipDuplicates: true });
  if (before.failedVersion === version && failedVersion === null && !findFailure(news))
    await tx.deliveryFailure.deleteMany({ where: key });
  else if (reload === "ok" && failedVersion !== version)
    await tx.deliveryFailure.deleteMany({ where: { ...key, outcome: "reload_failed" } });

  const isTold = await recordFailure(tx, ctx, app, gateway, news);
  if (!isTold && trouble !== before.trouble && (trouble === "down" || trouble === "differs"))
    await announceTrouble(tx, ctx, app, gateway, trouble);
  if (trouble) {
    const details = { gateway, version, state: trouble, failed_version: failedVersion };
    recordEvent(tx, ctx, { name: "gateway.troubled", app, details });
  } else {
    const details = { gateway, version, reload, ...(verified && { verified }) };
    recordEvent(tx, ctx, { name: "gateway.reported", app, details });
  }
}
