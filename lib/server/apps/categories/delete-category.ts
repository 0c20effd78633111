import { slug } from "@/lib/contracts/common";
import { Refusal } from "@/lib/domain/errors";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { appsSelecting } from "./category-view";

export async function deleteCategory(ctx: Context, id: string): Promise<void> {
  const { tenantId } = ctx;
  await transact(ctx, async (tx) => {
    // Deleting first waits for any save that is selecting the category, so the check below sees that save.
    const [category] = slug.safeParse(id).success
      ? await tx.$queryRaw<{ id: string; name: string }[]>`
          DELETE FROM categories WHERE tenant_id = ${tenantId}::uuid AND id = ${id} RETURNING id, name`
      : [];
    if (!category) throw new Refusal("not_found", "No such category.");
    const apps = await appsSelecting(tx, tenantId, [id]);
    if (apps.length > 0) {
      throw new Refusal(
        "in_use",
        `The category is selected by ${apps.map(({ name }) => name).join(", ")}. Deselect it there first.`,
      );
    }
    recordEvent(tx, ctx, { name: "category.deleted", target: category, details: {} });
  });
}
