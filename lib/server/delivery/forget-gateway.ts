import { subDays } from "date-fns";
import { Refusal } from "@/lib/domain/errors";
import { recordEvent } from "@/lib/server/audit/transact";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { changeApp } from "@/lib/server/configs/change-app";
import type { Context, Services } from "@/lib/server/context";
import { isUuid } from "@/lib/server/platform/db/database";

const KEPT_SILENT_DAYS = 7;

export async function forgetGateway(ctx: Context, app: AppRecord, id: string): Promise<void> {
  await changeApp(ctx, app, async (tx) => {
    const gateway = isUuid(id) ? await tx.gateway.findUnique({ where: { id, appId: app.id } }) : null;
    if (!gateway) throw new Refusal("not_found", "No such gateway.");
    if ((await tx.gateway.deleteMany({ where: { id, drifts: { none: {} } } })).count === 0)
      throw new Refusal("in_use", "Settle this gateway's hand edits first.");
    recordEvent(tx, ctx, { name: "gateway.forgotten", app, details: { gateway: gateway.name } });
  });
}

/** Containers come and go under new names, and would fill the list. */
export async function forgetSilentGateways({ db, now }: Services): Promise<void> {
  await db.gateway.deleteMany({
    where: { lastSeenAt: { lt: subDays(now(), KEPT_SILENT_DAYS) }, drifts: { none: {} } },
  });
}
