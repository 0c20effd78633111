import { subDays } from "date-fns";
import type { ActivityFilters, ActivityItem, countActivity as contract } from "@/lib/contracts/activity";
import type { ResponseOf } from "@/lib/contracts/endpoint";
import type { Context } from "@/lib/server/context";
import { Prisma } from "@/lib/server/db/generated/client";
import { scopeOf } from "./read-activity";

const { sql } = Prisma;
const DEFAULT_DAYS = 31;

/** By the quarter of an hour, from which a browser can make days in any zone. Prisma cannot group by an expression. */
export async function countActivity(ctx: Context, filters: ActivityFilters): Promise<ResponseOf<typeof contract>> {
  const { stream, status, app, actor, to, from = subDays(to ?? ctx.now(), DEFAULT_DAYS) } = filters;
  const { tenantId, appId } = scopeOf(ctx);
  const conditions = [
    sql`tenant_id = ${tenantId}::uuid AND created_at >= ${from}`,
    appId && sql`app_id = ${appId}::uuid`,
    to && sql`created_at <= ${to}`,
    stream && sql`stream = ${stream}`,
    status && sql`status = ${status}`,
    app && sql`app_id = (SELECT id FROM apps WHERE tenant_id = ${tenantId}::uuid AND name = ${app})`,
    actor && sql`(actor_id = ${actor} OR actor_email = ${actor.toLowerCase()})`,
  ].filter((condition) => typeof condition === "object");
  const rows = await ctx.db.$queryRaw<{ start: Date; stream: ActivityItem["stream"]; count: number }[]>`
    SELECT date_bin('15 minutes', created_at, 'epoch') AS start, stream, count(*)::int
    FROM activity WHERE ${Prisma.join(conditions, " AND ")} GROUP BY 1, 2 ORDER BY 1 DESC`;
  return { buckets: rows.map((row) => ({ ...row, start: row.start.toISOString() })) };
}
