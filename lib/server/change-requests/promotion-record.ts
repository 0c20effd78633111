import type { ChangeRequestDetail } from "@/lib/contracts/change-requests";
import { can } from "@/lib/domain/access/permissions";
import { appRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";

/** What a request keeps of the promotion that made it. The id outlasts a rename. */
export type PromotionRecord = { app_id: string; from_version: number; to_version: number };

/** Where a request comes from, for those who may read that app's history. */
export async function promotionView(ctx: Context, stored: unknown): Promise<ChangeRequestDetail["promotion"]> {
  if (!stored) return null;
  const { app_id: id, ...versions } = stored as PromotionRecord;
  const source = await ctx.db.app.findFirst({ where: { id, tenantId: ctx.tenantId } });
  return source && can(ctx.principal, "history.read", appRecord(source)) ? { app: source.name, ...versions } : null;
}
