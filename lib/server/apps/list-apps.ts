import type { App } from "@/lib/contracts/apps";
import type { Page } from "@/lib/contracts/common";
import type { Query } from "@/lib/contracts/endpoints";
import { canSee, seesEveryApp } from "@/lib/domain/access/permissions";
import { appRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { containing } from "@/lib/server/platform/db/database";
import type { Prisma } from "@/lib/server/platform/db/generated/client";
import { pageArguments, toPage } from "@/lib/server/platform/db/paging";
import { appPresenter } from "./app-view";

type AppQuery = Query<"listApps">;

function withStatus(status: AppQuery["status"], now: Date): Prisma.AppWhereInput {
  if (status === "expired") return { status: "active", expiresAt: { lte: now } };
  return status === "active" ? { status, OR: [{ expiresAt: null }, { expiresAt: { gt: now } }] } : { status };
}

export async function listApps(ctx: Context, query: AppQuery): Promise<Page<App>> {
  const { principal, tenantId } = ctx;
  const { search, tag, status } = query;
  const { after, orderBy, take } = pageArguments(query);
  const where: Prisma.AppWhereInput = {
    tenantId,
    AND: [after, withStatus(status, ctx.now())],
    ...(tag && { tags: { has: tag } }),
    ...(search && {
      OR: [{ name: containing(search) }, { description: containing(search) }, { tags: { has: search } }],
    }),
  };
  // Visibility is decided by the one permission predicate and not by a twin in SQL, so restricted callers are cut here.
  const rows = await ctx.db.app.findMany({ where, orderBy, take: seesEveryApp(principal) ? take : undefined });
  const apps = rows
    .map(appRecord)
    .filter((app) => canSee(principal, app))
    .slice(0, take);
  return toPage(apps, query, await appPresenter(ctx, apps));
}
