import { slug } from "@/lib/contracts/common";
import type { Body } from "@/lib/contracts/endpoints";
import type { PolicyView } from "@/lib/contracts/policies";
import { Refusal } from "@/lib/domain/errors";
import { compileExpression } from "@/lib/domain/policies/expression";
import { MAX_POLICIES } from "@/lib/domain/policies/policy";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { assertGroupsExist } from "@/lib/server/access/groups/assert-groups";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import { lockPolicies, readPolicySet, toPolicy } from "@/lib/server/configs/policy-set";
import type { Context } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { policyPresenter } from "./list-policies";

/** It waits for the changes that are under way, and those that follow are judged by the new set. Returns its hash. */
async function putIntoForce(tx: Transaction, tenantId: string): Promise<string | null> {
  const { hash, policies } = await readPolicySet(tx, tenantId);
  if (policies.length > MAX_POLICIES)
    throw new Refusal("invalid_request", `A tenant can have ${MAX_POLICIES} policies.`);
  await tx.app.updateMany({ where: { tenantId }, data: { policySet: hash } });
  return hash;
}

export async function putPolicy(ctx: Context, name: string, input: Body<"putPolicy">): Promise<PolicyView> {
  const { tenantId } = ctx;
  const { effect, approvals = 1, approvers, template } = input;
  const emails = [...new Set(approvers?.emails)];
  const groups = [...new Set(approvers?.groups)];
  if (effect !== "review" && (approvals > 1 || emails.length + groups.length > 0))
    throw new Refusal("invalid_request", "Only a policy with the effect review has approvals and approvers.");
  if (groups.length === 0 && emails.length > 0 && emails.length < approvals)
    throw new Refusal("invalid_request", `It asks for ${approvals} approvals, and names too few people to give them.`);
  const data = {
    when: compileExpression(input.when),
    effect,
    message: scrub(input.message),
    approvals,
    emails,
    groups,
    template: template
      ? {
          id: template.id,
          values: Object.fromEntries(Object.entries(template.values).map(([key, value]) => [key, scrub(value)])),
        }
      : Prisma.DbNull,
    updatedAt: ctx.now(),
  };
  const row = await transact(ctx, async (tx) => {
    await lockPolicies(tx, tenantId);
    await assertGroupsExist(tx, tenantId, groups);
    const where = { tenantId_name: { tenantId, name } };
    const saved = await tx.policy.upsert({ where, create: { ...data, tenantId, name }, update: data });
    const details = { ...toPolicy(saved), set: await putIntoForce(tx, tenantId) };
    recordEvent(tx, ctx, { name: "policy.saved", target: { id: name, name }, details });
    return saved;
  });
  return (await policyPresenter(ctx))(row);
}

export function deletePolicy(ctx: Context, name: string): Promise<void> {
  const { tenantId } = ctx;
  return transact(ctx, async (tx) => {
    await lockPolicies(tx, tenantId);
    const deleted = slug.safeParse(name).success && (await tx.policy.deleteMany({ where: { tenantId, name } })).count;
    if (!deleted) throw new Refusal("not_found", "No such policy.");
    const details = { set: await putIntoForce(tx, tenantId) };
    recordEvent(tx, ctx, { name: "policy.deleted", target: { id: name, name }, details });
  });
}
