import { findMembership, type GroupDefinition, type Membership } from "@/lib/domain/access/groups";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Group, User } from "@/lib/server/platform/db/generated/client";

export function toDefinition({ emails, domains, idpGroups }: Group): GroupDefinition {
  return { emails, domains, idp_groups: idpGroups };
}

/** Worked out anew for each request, so a changed group counts at once. */
export async function findMemberships(
  db: Transaction,
  user: Pick<User, "tenantId" | "email" | "idpGroups" | "unknownGroups">,
): Promise<Membership[]> {
  const groups = await db.group.findMany({ where: { tenantId: user.tenantId }, orderBy: { name: "asc" } });
  return groups.flatMap((group) => findMembership(group.name, toDefinition(group), user) ?? []);
}
