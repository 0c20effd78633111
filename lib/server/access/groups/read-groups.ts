import type { Page, PageQuery } from "@/lib/contracts/common";
import type { Answer } from "@/lib/contracts/endpoints";
import type { Group } from "@/lib/contracts/groups";
import { whyInGroup, type GroupDefinition } from "@/lib/domain/access/groups";
import { groupsNamedBy, type AccessRules } from "@/lib/domain/access/rules";
import type { Context } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Group as GroupRow, User } from "@/lib/server/platform/db/generated/client";
import { pageArguments, toPage } from "@/lib/server/platform/db/paging";
import { toDefinition } from "./memberships";

const MAX_LISTED = 100;

type Candidate = Pick<User, "id" | "email" | "name" | "role" | "idpGroups">;

function enabledPeople(db: Transaction, tenantId: string): Promise<Candidate[]> {
  const select = { id: true, email: true, name: true, role: true, idpGroups: true };
  return db.user.findMany({ where: { tenantId, disabled: false }, select, orderBy: { email: "asc" } });
}

/** Returns the function that says which apps' rules name a group. */
export async function groupUses(db: Transaction, tenantId: string): Promise<(group: string) => string[]> {
  const apps = await db.app.findMany({
    where: { tenantId },
    select: { name: true, access: true },
    orderBy: { name: "asc" },
  });
  return (group) =>
    apps.filter(({ access }) => groupsNamedBy(access as AccessRules).includes(group)).map(({ name }) => name);
}

export async function groupPresenter({ db, tenantId }: Context): Promise<(row: GroupRow) => Group> {
  const [people, usesOf] = await Promise.all([enabledPeople(db, tenantId), groupUses(db, tenantId)]);
  return (row) => {
    const definition = toDefinition(row);
    return {
      name: row.name,
      ...definition,
      member_count: people.filter((person) => whyInGroup(definition, person)).length,
      used_by: usesOf(row.name),
      created_at: row.createdAt.toISOString(),
    };
  };
}

export async function listGroups(ctx: Context, query: PageQuery): Promise<Page<Group>> {
  const { after, ...page } = pageArguments(query);
  const rows = await ctx.db.group.findMany({ where: { ...after, tenantId: ctx.tenantId }, ...page });
  return toPage(rows, query, await groupPresenter(ctx));
}

export async function matchGroup(
  { db, tenantId }: Context,
  definition: GroupDefinition,
): Promise<Answer<"matchGroup">> {
  const people = await enabledPeople(db, tenantId);
  const matches = people.flatMap((person) => {
    const reason = whyInGroup(definition, person);
    return reason ? [{ ...person, reason }] : [];
  });
  const known = new Set(people.flatMap(({ idpGroups }) => idpGroups));
  return { count: matches.length, people: matches.slice(0, MAX_LISTED), known_idp_groups: [...known].sort() };
}
