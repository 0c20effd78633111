import { explainAccess, type Explanation } from "@/lib/domain/access/explain";
import { Refusal } from "@/lib/domain/errors";
import { personOf } from "@/lib/server/auth/authenticate";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { membershipsOf } from "@/lib/server/groups/memberships";

export async function explainAccessOf({ db, tenantId }: Context, app: AppRecord, email: string): Promise<Explanation> {
  const user = await db.user.findUnique({ where: { tenantId_email: { tenantId, email } } });
  if (!user) throw new Refusal("not_found", "Nobody in this organisation has that email.");
  const memberships = await membershipsOf(db, user);
  const { disabled, unknownGroups } = user;
  return explainAccess(app, { ...personOf(user, memberships), disabled, unknownGroups }, memberships);
}
