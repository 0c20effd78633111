import type { ActivityFilters, ActivityItem } from "@/lib/contracts/activity";
import type { Answer, Query } from "@/lib/contracts/endpoints";
import { visibleScope, type Context } from "@/lib/server/context";
import type { Prisma } from "@/lib/server/platform/db/generated/client";
import { pageArguments, toPage } from "@/lib/server/platform/db/paging";

function matching(ctx: Context, { stream, status, app, actor, from, to }: ActivityFilters): Prisma.ActivityWhereInput {
  return {
    ...visibleScope(ctx),
    stream,
    status,
    createdAt: { gte: from, lte: to },
    ...(app && { app: { name: app } }),
    ...(actor && { OR: [{ actorId: actor }, { actorEmail: actor.toLowerCase() }] }),
  };
}

export async function listActivity(ctx: Context, query: Query<"listActivity">): Promise<Answer<"listActivity">> {
  const { after, ...page } = pageArguments(query);
  const [rows, pendingCount] = await Promise.all([
    ctx.db.activity.findMany({
      where: { AND: [matching(ctx, query), after] },
      include: { app: { select: { name: true } } },
      ...page,
    }),
    ctx.db.changeRequest.count({ where: { ...visibleScope(ctx), status: "pending" } }),
  ]);
  const items = toPage(
    rows,
    query,
    ({ id, stream, app, operation, actor, status, createdAt, version, changeRequestId, summary }) => {
      const when = { created_at: createdAt.toISOString(), version, change_request_id: changeRequestId };
      return { id, stream, app: app.name, operation, actor, status, summary, ...when } as ActivityItem;
    },
  );
  return { ...items, pending_count: pendingCount };
}
