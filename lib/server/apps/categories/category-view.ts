import type { Category } from "@/lib/contracts/categories";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Category as CategoryRow } from "@/lib/server/platform/db/generated/client";

export type Selector = { name: string; categoryIds: string[] };

/** The apps whose live config selects one of these categories. A revoked app can never deselect it, so it holds none. */
export function appsSelecting(db: Transaction, tenantId: string, ids: string[]): Promise<Selector[]> {
  return db.app.findMany({
    where: { tenantId, categoryIds: { hasSome: ids }, status: { not: "revoked" } },
    select: { name: true, categoryIds: true },
    orderBy: { name: "asc" },
  });
}

export function categoryView({ id, name, patterns, createdAt }: CategoryRow, apps: Selector[]): Category {
  const usedBy = apps.filter((app) => app.categoryIds.includes(id)).map((app) => app.name);
  return { id, name, patterns, used_by: usedBy, created_at: createdAt.toISOString() };
}
