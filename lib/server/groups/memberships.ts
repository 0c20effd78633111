import { whyInGroup, type GroupDefinition, type Membership } from "@/lib/domain/access/groups";
import type { Transaction } from "@/lib/server/db/database";
import type { Group, User } from "@/lib/server/db/generated/client";

export function definitionOf({ emails, domains, idpGroups }: Group): GroupDefinition {
  return { emails, domains, idp_groups: idpGroups };
}

/** Worked out anew for each request, so a changed group counts at once. */
export async function membershipsOf(
  db: Transaction,
  user: Pick<User, "tenantId" | "email" | "idpGroups">,
): Promise<Membership[]> {
  const groups = await db.group.findMany({ where: { tenantId: user.tenantId }, orderBy: { name: "asc" } });
  return groups.flatMap((group) => {
    const reason = whyInGroup(definitionOf(group), user);
    return reason ? [{ group: group.name, reason }] : [];
  });
}
