import type { Page } from "@/lib/contracts/common";
import type { Query } from "@/lib/contracts/endpoints";
import type { User } from "@/lib/contracts/people";
import type { Context } from "@/lib/server/context";
import { containing } from "@/lib/server/platform/db/database";
import { pageArguments, toPage } from "@/lib/server/platform/db/paging";
import { userView } from "./user-view";

export async function listUsers({ db, tenantId }: Context, query: Query<"listUsers">): Promise<Page<User>> {
  const { after, ...page } = pageArguments(query);
  const matches = query.search ? [{ email: containing(query.search) }, { name: containing(query.search) }] : undefined;
  return toPage(await db.user.findMany({ where: { tenantId, OR: matches, AND: after }, ...page }), query, userView);
}
