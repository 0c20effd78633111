import { slug } from "@/lib/contracts/common";
import { Refusal } from "@/lib/domain/errors";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { groupUses } from "./read-groups";

/** A rule must not outlive its group: a denial would silently stop denying. */
export async function deleteGroup(ctx: Context, name: string): Promise<void> {
  const { tenantId } = ctx;
  await transact(ctx, async (tx) => {
    // Deleting first waits for any rule that is being saved with this group, so the check below sees that rule.
    const deleted = slug.safeParse(name).success && (await tx.group.deleteMany({ where: { tenantId, name } })).count;
    if (!deleted) throw new Refusal("not_found", "No such group.");
    const apps = (await groupUses(tx, tenantId))(name);
    if (apps.length > 0)
      throw new Refusal("in_use", `The access rules of ${apps.join(", ")} name this group. Remove it there first.`);
    const policy = await tx.policy.findFirst({ where: { tenantId, groups: { has: name } } });
    if (policy) throw new Refusal("in_use", `The policy ${policy.name} names this group. Remove it there first.`);
    recordEvent(tx, ctx, { name: "group.deleted", target: { id: name, name }, details: {} });
  });
}
