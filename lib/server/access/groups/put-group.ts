import type { Group } from "@/lib/contracts/groups";
import type { GroupDefinition } from "@/lib/domain/access/groups";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { lockPeople } from "@/lib/server/access/people/lock-people";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { toDefinition } from "./memberships";
import { groupPresenter } from "./read-groups";

export async function putGroup(ctx: Context, name: string, input: GroupDefinition): Promise<Group> {
  const { tenantId } = ctx;
  const where = { tenantId_name: { tenantId, name } };
  const data = {
    emails: [...new Set(input.emails)],
    domains: [...new Set(input.domains)],
    idpGroups: [...new Set(input.idp_groups.map(scrub))],
  };
  const group = await transact(ctx, async (tx) => {
    await lockPeople(tx, tenantId);
    const before = await tx.group.findUnique({ where });
    const after = await tx.group.upsert({
      where,
      create: { ...data, tenantId, name, createdAt: ctx.now() },
      update: data,
    });
    const [target, to] = [{ id: name, name }, toDefinition(after)];
    if (before) recordEvent(tx, ctx, { name: "group.updated", target, details: { from: toDefinition(before), to } });
    else recordEvent(tx, ctx, { name: "group.created", target, details: to });
    return after;
  });
  return (await groupPresenter(ctx))(group);
}
