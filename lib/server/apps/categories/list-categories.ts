import type { Category } from "@/lib/contracts/categories";
import type { Page, PageQuery } from "@/lib/contracts/common";
import { can } from "@/lib/domain/access/permissions";
import type { Context } from "@/lib/server/context";
import { pageArguments, toPage } from "@/lib/server/platform/db/paging";
import { appsSelecting, categoryView } from "./category-view";

export async function listCategories({ db, tenantId, principal }: Context, query: PageQuery): Promise<Page<Category>> {
  const { after, ...page } = pageArguments(query);
  const rows = await db.category.findMany({ where: { ...after, tenantId }, ...page });
  // Patterns spell out the very words that a category keeps confidential.
  if (!can(principal, "history.read")) return toPage(rows, query, (row) => categoryView({ ...row, patterns: [] }, []));
  const apps = await appsSelecting(
    db,
    tenantId,
    rows.map(({ id }) => id),
  );
  return toPage(rows, query, (row) => categoryView(row, apps));
}
