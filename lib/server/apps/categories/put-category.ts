import type { Category } from "@/lib/contracts/categories";
import type { Body } from "@/lib/contracts/endpoints";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { sha256 } from "@/lib/server/platform/crypto/primitives";
import { appsSelecting, categoryView } from "./category-view";

export function putCategory(ctx: Context, id: string, input: Body<"putCategory">): Promise<Category> {
  const { tenantId } = ctx;
  const data = { name: scrub(input.name), patterns: input.patterns };
  return transact(ctx, async (tx) => {
    const { count } = await tx.category.createMany({
      data: { ...data, tenantId, id, createdAt: ctx.now() },
      skipDuplicates: true,
    });
    const row = await tx.category.update({ where: { tenantId_id: { tenantId, id } }, data });
    const category = categoryView(row, await appsSelecting(tx, tenantId, [id]));
    const details = { patterns_hash: sha256(JSON.stringify(data.patterns)) };
    recordEvent(tx, ctx, { name: count > 0 ? "category.created" : "category.updated", target: row, details });
    return category;
  });
}
