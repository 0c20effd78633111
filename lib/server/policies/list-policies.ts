import type { Page } from "@/lib/contracts/common";
import type { PolicyView } from "@/lib/contracts/policies";
import { isOwner } from "@/lib/domain/policies/policy";
import { listWithGroups, MAY_APPROVE } from "@/lib/server/access/groups/memberships";
import { toPolicy } from "@/lib/server/configs/policy-set";
import type { Context } from "@/lib/server/context";
import type { Policy } from "@/lib/server/platform/db/generated/client";

export async function policyPresenter({ db, tenantId }: Context): Promise<(row: Policy) => PolicyView> {
  const people = await listWithGroups(db, tenantId, MAY_APPROVE);
  return (row) => {
    const policy = toPolicy(row);
    return {
      ...policy,
      able_approvers: people.filter((person) => isOwner(policy.approvers, person)).length,
      template: row.template as PolicyView["template"],
      updated_at: row.updatedAt.toISOString(),
    };
  };
}

/** There are few, so one page holds them all. */
export async function listPolicies(ctx: Context): Promise<Page<PolicyView>> {
  const rows = await ctx.db.policy.findMany({ where: { tenantId: ctx.tenantId }, orderBy: { name: "asc" } });
  return { items: rows.map(await policyPresenter(ctx)), next_cursor: null };
}
