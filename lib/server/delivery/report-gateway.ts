import type { Answer, Body } from "@/lib/contracts/endpoints";
import { isSilent } from "@/lib/domain/delivery/gateway-state";
import { Refusal } from "@/lib/domain/errors";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { transact } from "@/lib/server/audit/transact";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Gateway } from "@/lib/server/platform/db/generated/client";
import { deliveryNotes } from "./delivery-notes";
import { recordNews } from "./record-changes";
import { assertRenderable } from "./render";

type Report = Body<"reportGateway">;
export type Reporter = Pick<Report, "gateway" | "version" | "as">;

const MAX_GATEWAYS = 5000;

export function assertPlausible(app: AppRecord, { version, as }: Reporter): void {
  assertRenderable(app, as);
  if (version > app.liveVersion) throw new Refusal("invalid_request", `The app has no version ${version}.`);
}

/** The gateway's row, which its first report makes. */
export async function registerGateway(
  tx: Transaction,
  app: AppRecord,
  { gateway, version }: Reporter,
  now: Date,
): Promise<Gateway & { isNew: boolean }> {
  const key = { appId: app.id, name: scrub(gateway) };
  const known = await tx.gateway.findUnique({ where: { appId_name: key } });
  if (known) return { ...known, isNew: false };
  if ((await tx.gateway.count({ where: { appId: app.id } })) >= MAX_GATEWAYS)
    throw new Refusal("invalid_request", `An app can have ${MAX_GATEWAYS} gateways. Forget some, or reuse a name.`);
  await tx.gateway.createMany({
    data: { ...key, version, reload: "none", changedAt: now, lastSeenAt: now },
    skipDuplicates: true,
  });
  return { ...(await tx.gateway.findUniqueOrThrow({ where: { appId_name: key } })), isNew: true };
}

/** Most reports only say "still here". One that brings news is an event. */
export async function reportGateway(
  ctx: Context,
  app: AppRecord,
  report: Report,
  takesPart = false,
): Promise<Answer<"reportGateway">> {
  const { version, reload, health, as: rendering = null, exit_code: exitCode = null } = report;
  const { verified = false, trouble = null, failed_version: failedVersion = null } = health ?? {};
  assertPlausible(app, { ...report, version: Math.max(version, failedVersion ?? 0) });
  const reason = health?.reason ? scrub(health.reason) : null;
  const now = ctx.now();
  const retryId = await transact(ctx, async (tx) => {
    const before = await registerGateway(tx, app, report, now);
    const state = { version, reload, verified, trouble, failedVersion };
    const isRetried = before.retryId !== null && before.retryId === health?.retry_id;
    const isNews =
      before.isNew ||
      isRetried ||
      Object.entries(state).some(([field, value]) => before[field as keyof typeof state] !== value);
    const changedAt = isNews || isSilent(before.lastSeenAt, now) ? now : undefined;
    // A retry is over when the gateway has taken it up, or no longer has a version to retry.
    const isRetryOver = isRetried || failedVersion !== before.failedVersion;
    await tx.gateway.updateMany({
      where: { id: before.id },
      data: {
        ...state,
        reason,
        rendering,
        takesPart,
        exitCode,
        tryingVersion: null,
        retryId: isRetryOver ? null : undefined,
        changedAt,
        lastSeenAt: now,
      },
    });
    if (isNews) await recordNews(tx, ctx, app, before, { ...state, reason, exitCode });
    return isRetryOver ? null : before.retryId;
  });
  return { ...(await deliveryNotes(ctx.db, app, rendering !== null)), retry_id: retryId ?? undefined };
}

/** Until the trial ends, nobody can vouch for the gateway. One that has yet to report stays unlisted. */
export async function reportTrial({ db, now }: Context, app: AppRecord, trial: Body<"reportTrial">): Promise<void> {
  await db.gateway.updateMany({
    where: { appId: app.id, name: scrub(trial.gateway) },
    data: { tryingVersion: trial.version, verified: false, lastSeenAt: now() },
  });
}
