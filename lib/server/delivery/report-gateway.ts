import type { DeliveryNotes, reportGateway as contract } from "@/lib/contracts/delivery";
import type { BodyOf } from "@/lib/contracts/endpoint";
import { isSilent } from "@/lib/domain/delivery/gateway-state";
import { Refusal } from "@/lib/domain/errors";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { appendEvent } from "@/lib/server/audit/append-event";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/db/database";
import type { Gateway } from "@/lib/server/db/generated/client";
import { deliveryNotes } from "./delivery-notes";
import { assertRenderable } from "./render";

type Report = BodyOf<typeof contract>;
export type Reporter = Pick<Report, "gateway" | "version" | "as">;

const MOST_GATEWAYS = 5000;

export function assertPlausible(app: AppRecord, { version, as }: Reporter): void {
  assertRenderable(app, as);
  if (version > app.liveVersion) throw new Refusal("invalid_request", `The app has no version ${version}.`);
}

/** The gateway's row, which its first report makes. */
export async function enrol(
  tx: Transaction,
  app: AppRecord,
  { gateway, version }: Reporter,
  now: Date,
): Promise<Gateway & { isNew: boolean }> {
  const key = { appId: app.id, name: scrub(gateway) };
  const known = await tx.gateway.findUnique({ where: { appId_name: key } });
  if (known) return { ...known, isNew: false };
  if ((await tx.gateway.count({ where: { appId: app.id } })) >= MOST_GATEWAYS)
    throw new Refusal("invalid_request", `An app can have ${MOST_GATEWAYS} gateways. Forget some, or reuse a name.`);
  await tx.gateway.createMany({
    data: { ...key, version, reload: "none", changedAt: now, lastSeenAt: now },
    skipDuplicates: true,
  });
  return { ...(await tx.gateway.findUniqueOrThrow({ where: { appId_name: key } })), isNew: true };
}

/** Most reports only say "still here". One that brings news is an event. */
export async function reportGateway(ctx: Context, app: AppRecord, report: Report): Promise<DeliveryNotes> {
  assertPlausible(app, report);
  const { version, reload, as: rendering = null, exit_code: exitCode = null } = report;
  const now = ctx.now();
  await ctx.db.$transaction(async (tx) => {
    const before = await enrol(tx, app, report, now);
    const isNews = before.isNew || before.version !== version || before.reload !== reload;
    const changedAt = isNews || isSilent(before.lastSeenAt, now) ? now : undefined;
    await tx.gateway.updateMany({
      where: { id: before.id },
      data: { version, reload, rendering, exitCode, changedAt, lastSeenAt: now },
    });
    if (!isNews) return;
    const gateway = before.name;
    if (reload !== "failed")
      await tx.arrival.createMany({ data: { appId: app.id, version, gateway, createdAt: now }, skipDuplicates: true });
    await appendEvent(tx, ctx, { name: "gateway.reported", target: app, app, details: { gateway, version, reload } });
  });
  return deliveryNotes(ctx.db, app, rendering !== null);
}
