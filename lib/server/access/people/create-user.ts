import type { Answer, Body } from "@/lib/contracts/endpoints";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { assertPasswordsOn } from "@/lib/server/access/sign-in/check-password";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { hashPassword } from "@/lib/server/platform/crypto/passwords";
import { refuseDuplicate } from "@/lib/server/refuse-duplicate";
import { issueInvitation } from "./invitations";
import { userView } from "./user-view";

export async function createUser(
  ctx: Context,
  { email, name, role, password }: Body<"createUser">,
): Promise<Answer<"createUser">> {
  if (password) assertPasswordsOn(ctx);
  const passwordHash = password && (await hashPassword(password));
  return transact(ctx, async (tx) => {
    const user = await tx.user.create({
      data: { tenantId: ctx.tenantId, email, name: scrub(name), role, passwordHash, createdAt: ctx.now() },
    });
    const inviteUrl = password ? undefined : await issueInvitation(tx, ctx, user.id);
    recordEvent(tx, ctx, {
      name: "user.created",
      target: { id: user.id, name: email },
      details: { role, invited: !password },
    });
    return { ...userView(user), invite_url: inviteUrl };
  }).catch(refuseDuplicate("Someone with this email is already in the tenant."));
}
