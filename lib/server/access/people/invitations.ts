import { addDays } from "date-fns";
import type { Answer, Body } from "@/lib/contracts/endpoints";
import { toActor } from "@/lib/domain/access/principal";
import { Refusal } from "@/lib/domain/errors";
import { assertPasswordsOn } from "@/lib/server/access/sign-in/check-password";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context, Services } from "@/lib/server/context";
import { hashPassword } from "@/lib/server/platform/crypto/passwords";
import { newToken, sha256 } from "@/lib/server/platform/crypto/primitives";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Tenant, User } from "@/lib/server/platform/db/generated/client";
import { lockPerson } from "./lock-people";

const INVITATION_DAYS = 7;

/** Returns the link. A person has one at most, so a new one ends the last. */
export async function issueInvitation(
  tx: Transaction,
  { now, origin, settings }: Services,
  userId: string,
): Promise<string> {
  if (settings?.arePasswordsOff) return `${origin?.baseUrl ?? ""}/sign-in`;
  const { token, tokenHash } = newToken();
  const data = { tokenHash, expiresAt: addDays(now(), INVITATION_DAYS) };
  await tx.invitation.upsert({ where: { userId }, create: { userId, ...data }, update: data });
  return `${origin?.baseUrl ?? ""}/invite?token=${token}`;
}

/** Never for an account that has been used: whoever holds the link could then act under a name that the history knows. */
export function inviteAgain(ctx: Context, id: string): Promise<{ invite_url: string }> {
  return transact(ctx, async (tx) => {
    const user = await lockPerson(tx, ctx, id);
    if (user.disabled) throw new Refusal("invalid_request", "This person is disabled. Enable them first.");
    if (user.lastSignInAt) {
      throw new Refusal(
        "in_use",
        "This person has signed in before. `gatebook reset-password` on the server replaces a forgotten password.",
      );
    }
    const url = await issueInvitation(tx, ctx, id);
    recordEvent(tx, ctx, { name: "user.invited", target: { id, name: user.email }, details: {} });
    return { invite_url: url };
  });
}

export function findInvitee({ db, now }: Services, token: string): Promise<(User & { tenant: Tenant }) | null> {
  const invitation = { tokenHash: sha256(token), expiresAt: { gt: now() } };
  return db.user.findFirst({ where: { invitation, disabled: false }, include: { tenant: true } });
}

export async function acceptInvitation(
  services: Services,
  { token, password }: Body<"acceptInvitation">,
): Promise<Answer<"acceptInvitation">> {
  assertPasswordsOn(services);
  const spent = new Refusal(
    "unauthorized",
    "This invitation has been used or has expired. Ask an admin for a new one.",
  );
  const user = await findInvitee(services, token);
  if (!user) throw spent;
  const passwordHash = await hashPassword(password);
  await transact(services, async (tx) => {
    // A person's row is locked before their invitation and sessions, here as everywhere.
    await tx.user.update({ where: { id: user.id }, data: { passwordHash, lastSignInAt: services.now() } });
    if ((await tx.invitation.deleteMany({ where: { tokenHash: sha256(token) } })).count === 0) throw spent;
    const acting = { ...services, tenantId: user.tenantId, actor: toActor(user) };
    recordEvent(tx, acting, {
      name: "user.invitation_accepted",
      target: { id: user.id, name: user.email },
      details: {},
    });
  });
  return { email: user.email, tenant: user.tenant.name };
}
