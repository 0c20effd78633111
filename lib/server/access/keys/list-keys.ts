import type { Page } from "@/lib/contracts/common";
import type { Query } from "@/lib/contracts/endpoints";
import type { ApiKey } from "@/lib/contracts/keys";
import type { Context } from "@/lib/server/context";
import { pageArguments, toPage } from "@/lib/server/platform/db/paging";
import { KEY_PARTS, keyView } from "./key-view";

export async function listKeys({ db, tenantId }: Context, query: Query<"listKeys">): Promise<Page<ApiKey>> {
  const { after, ...page } = pageArguments(query);
  const where = { ...after, tenantId, revokedAt: null, ...(query.app && { app: { name: query.app } }) };
  return toPage(await db.apiKey.findMany({ where, include: KEY_PARTS, ...page }), query, keyView);
}
