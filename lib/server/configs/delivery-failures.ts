import type { DeliveryFailure } from "@/lib/contracts/common";
import { can } from "@/lib/domain/access/permissions";
import type { GatewayState } from "@/lib/domain/delivery/gateway-state";
import type { Context } from "@/lib/server/context";
import type { AppRecord } from "./app-record";

const MAX_LISTED = 100;

/** The gateways that could not run a version, earliest first. A member learns why, and not where. */
export async function deliveryFailures(
  { db, principal }: Context,
  app: AppRecord,
  version: number,
): Promise<DeliveryFailure[]> {
  const rows = await db.deliveryFailure.findMany({
    where: { appId: app.id, version },
    orderBy: { createdAt: "asc" },
    take: MAX_LISTED,
  });
  return rows.map(({ gateway, outcome, reason, createdAt }) => ({
    gateway: can(principal, "history.read") ? gateway : null,
    outcome: outcome as GatewayState,
    reason,
    created_at: createdAt.toISOString(),
  }));
}
