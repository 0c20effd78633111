import { setTimeout as sleep } from "node:timers/promises";
import type { z } from "zod";
import type { credentials } from "@/lib/contracts/accounts";
import { Refusal } from "@/lib/domain/errors";
import type { Services } from "@/lib/server/context";
import { isRightPassword } from "@/lib/server/platform/crypto/passwords";
import type { User } from "@/lib/server/platform/db/generated/client";
import { admitAttempt, describeAttempt, settleAttempt } from "./password-limit";
import { recordRefusedSignIn } from "./refuse-sign-in";

type Credentials = z.infer<typeof credentials>;

/** A refusal takes at least this long, which hides the small differences between a known email and an unknown one. */
const FLOOR_MS = 400;

export function assertPasswordsOn({ settings }: Services): void {
  if (settings?.arePasswordsOff)
    throw new Refusal("forbidden", "Passwords are switched off. Use single sign-on, and make a token in the console.");
}

async function verify(services: Services, { email, password, tenant }: Credentials, accounts: User[]): Promise<User> {
  assertPasswordsOn(services);
  const attempt = describeAttempt(services, email, tenant);
  const candidates = await admitAttempt(services, attempt, accounts);
  const hashes = candidates.length > 0 ? candidates.map((account) => account.passwordHash) : [null];
  const verdicts = await Promise.all(hashes.map((hash) => isRightPassword(password, hash)));
  const user = candidates.find((_account, index) => verdicts[index]);
  await settleAttempt(services, attempt, user);
  if (!user) throw new Refusal("unauthorized", "The email or the password is wrong.");
  if (accounts.length > 1)
    throw new Refusal("invalid_request", "This email is in several tenants. Say which one, as `tenant`.");
  if (user.disabled) throw new Refusal("unauthorized", "This account is disabled. Ask an admin to enable it.");
  return user;
}

/** An attempt on no account goes to the tenant that was named, or to the only one. Among several it is nobody's event. */
async function record(
  services: Services,
  { tenant }: Credentials,
  accounts: User[],
  { code, message }: Refusal,
): Promise<void> {
  const where = tenant ? { handle: tenant.toLowerCase() } : { isSample: false };
  const tenants = await services.db.tenant.findMany({ where, take: 2 });
  const subjects =
    accounts.length > 0
      ? accounts.map(({ tenantId, id, email }) => ({ tenantId, target: { id, name: email } }))
      : tenants.filter(() => tenants.length === 1).map(({ id }) => ({ tenantId: id }));
  for (const subject of subjects)
    await recordRefusedSignIn(services, { ...subject, method: "password", code, message });
}

export async function checkPassword(services: Services, input: Credentials): Promise<User> {
  const startedAt = performance.now();
  const accounts = await services.db.user.findMany({
    where: { email: input.email, tenant: { handle: input.tenant?.toLowerCase() } },
  });
  try {
    return await verify(services, input, accounts);
  } catch (error) {
    if (!(error instanceof Refusal) || error.code === "invalid_request") throw error;
    await record(services, input, accounts, error);
    await sleep(Math.max(0, startedAt + FLOOR_MS - performance.now()));
    throw error;
  }
}
