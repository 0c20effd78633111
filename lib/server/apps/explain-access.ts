import { explainAccess, type Explanation } from "@/lib/domain/access/explain";
import { Refusal } from "@/lib/domain/errors";
import { findMemberships } from "@/lib/server/access/groups/memberships";
import { toPerson } from "@/lib/server/access/sign-in/authenticate";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";

export async function explainPersonAccess(
  { db, tenantId }: Context,
  app: AppRecord,
  email: string,
): Promise<Explanation> {
  const user = await db.user.findUnique({ where: { tenantId_email: { tenantId, email } } });
  if (!user) throw new Refusal("not_found", "Nobody in this organisation has that email.");
  const memberships = await findMemberships(db, user);
  const { disabled, unknownGroups } = user;
  return explainAccess(app, { ...toPerson(user, memberships), disabled, unknownGroups }, memberships);
}
