import type { Body } from "@/lib/contracts/endpoints";
import type { User } from "@/lib/contracts/people";
import { Refusal } from "@/lib/domain/errors";
import { endSessions } from "@/lib/server/access/sign-in/end-sessions";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { lockPerson } from "./lock-people";
import { userView } from "./user-view";

export function updateUser(ctx: Context, id: string, changes: Body<"updateUser">): Promise<User> {
  const { tenantId } = ctx;
  return transact(ctx, async (tx) => {
    const before = await lockPerson(tx, ctx, id);
    const after = await tx.user.update({ where: { id }, data: changes });
    const canSignIn = { disabled: false, OR: [{ passwordHash: { not: null } }, { oidcSubject: { not: null } }] };
    if ((await tx.user.count({ where: { tenantId, role: "admin", ...canSignIn } })) === 0)
      throw new Refusal("in_use", "This is the last admin who can sign in. Make someone else an admin first.");
    const details = {
      ...(before.role !== after.role && { role: { from: before.role, to: after.role } }),
      ...(before.disabled !== after.disabled && { disabled: { from: before.disabled, to: after.disabled } }),
    };
    if (after.disabled) {
      await endSessions(tx, { userId: id });
      await tx.invitation.deleteMany({ where: { userId: id } });
    }
    if (Object.keys(details).length > 0)
      recordEvent(tx, ctx, { name: "user.updated", target: { id, name: after.email }, details });
    return userView(after);
  });
}
