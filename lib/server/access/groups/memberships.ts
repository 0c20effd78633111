import { findMembership, whyInGroup, type GroupDefinition, type Membership } from "@/lib/domain/access/groups";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Group, Prisma, User } from "@/lib/server/platform/db/generated/client";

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

export const MAY_APPROVE: Prisma.UserWhereInput = { disabled: false, role: { in: ["admin", "approver"] } };

/** These people by email, each with the groups that they are known to be in. */
export async function listWithGroups(
  db: Transaction,
  tenantId: string,
  where: Prisma.UserWhereInput,
): Promise<(Pick<User, "id" | "name" | "email"> & { groups: string[] })[]> {
  const select = { id: true, name: true, email: true, idpGroups: true };
  const people = await db.user.findMany({ where: { ...where, tenantId }, select, orderBy: { email: "asc" } });
  const groups = await db.group.findMany({ where: { tenantId } });
  return people.map((person) => ({
    ...person,
    groups: groups.filter((group) => whyInGroup(toDefinition(group), person)).map(({ name }) => name),
  }));
}
