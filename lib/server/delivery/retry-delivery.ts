import { randomUUID } from "node:crypto";
import { MAX_PATHS_IN_EVENT } from "@/lib/domain/audit-events";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";

/** Each gateway learns of it in the answer to its next report, which a failed one sends every few seconds. */
export function retryDelivery(ctx: Context, app: AppRecord): Promise<{ gateways: string[] }> {
  const version = app.liveVersion;
  return transact(ctx, async (tx) => {
    const rows = await tx.gateway.updateManyAndReturn({
      where: { appId: app.id, failedVersion: version },
      data: { retryId: randomUUID() },
      select: { name: true },
    });
    const gateways = rows.map(({ name }) => name).sort();
    const details = { gateways: gateways.slice(0, MAX_PATHS_IN_EVENT), version };
    if (gateways.length > 0) recordEvent(tx, ctx, { name: "gateway.retried", app, details });
    return { gateways };
  });
}
