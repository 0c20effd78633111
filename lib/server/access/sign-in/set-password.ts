import type { Body } from "@/lib/contracts/endpoints";
import { SYSTEM } from "@/lib/domain/access/principal";
import { isRefusal, Refusal } from "@/lib/domain/errors";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Acting, PersonContext, Services } from "@/lib/server/context";
import { hashPassword } from "@/lib/server/platform/crypto/passwords";
import type { User } from "@/lib/server/platform/db/generated/client";
import { assertPasswordsOn, checkPassword } from "./check-password";
import { endSessions } from "./end-sessions";
import { describeAttempt } from "./password-limit";

/** Whoever knew the old password may have made sessions and tokens with it, so all but the caller's own end. */
async function setPassword(
  acting: Acting,
  { id, email, passwordHash: known }: User,
  password: string,
  keptSession?: string,
): Promise<void> {
  const passwordHash = await hashPassword(password);
  await transact(acting, async (tx) => {
    const by = acting.actor.id === id ? "self" : "operator";
    // The password that its owner proved may have been reset since.
    const where = { id, ...(by === "self" && { passwordHash: known }) };
    if ((await tx.user.updateMany({ where, data: { passwordHash } })).count === 0)
      throw new Refusal("invalid_request", "The current password is wrong.");
    await tx.invitation.deleteMany({ where: { userId: id } });
    await endSessions(tx, { userId: id, id: { not: keptSession } });
    recordEvent(tx, acting, { name: "user.password_changed", target: { id, name: email }, details: { by } });
  });
}

export async function changePassword(ctx: PersonContext, input: Body<"changePassword">): Promise<void> {
  const { handle } = await ctx.db.tenant.findUniqueOrThrow({ where: { id: ctx.tenantId } });
  const user = await checkPassword(ctx, {
    email: ctx.principal.email,
    password: input.current_password,
    tenant: handle,
  }).catch((error: unknown) => {
    // A 401 would tell the client that its session has ended.
    throw isRefusal(error, "unauthorized") ? new Refusal("invalid_request", "The current password is wrong.") : error;
  });
  await setPassword(ctx, user, input.new_password, ctx.session?.id);
}

export async function findAccount({ db }: Services, email: string, tenant?: string): Promise<User> {
  const accounts = await db.user.findMany({
    where: { email, tenant: { handle: tenant?.toLowerCase() } },
    include: { tenant: true },
  });
  const [account] = accounts;
  if (!account) throw new Refusal("not_found", `Nobody${tenant ? " in that tenant" : ""} has the email ${email}.`);
  if (accounts.length === 1) return account;
  const names = accounts.map((other) => other.tenant.name).join(", ");
  throw new Refusal("invalid_request", `This email is in several tenants: ${names}. Say which one with --tenant.`);
}

/** For the operator of the server. It also lifts any limit on wrong passwords for this email. */
export async function resetPassword(services: Services, user: User, password: string): Promise<void> {
  assertPasswordsOn(services);
  await setPassword({ ...services, tenantId: user.tenantId, actor: SYSTEM }, user, password);
  await services.db.passwordFailure.deleteMany({
    where: { emailHash: describeAttempt(services, user.email).emailHash },
  });
}
