import type { z } from "zod";
import type { credentials } from "@/lib/contracts/accounts";
import { Refusal } from "@/lib/domain/errors";
import type { Services } from "@/lib/server/context";
import { isRightPassword } from "@/lib/server/crypto/passwords";
import type { User } from "@/lib/server/db/generated/client";

export async function checkPassword(
  { db }: Services,
  { email, password, tenant }: z.infer<typeof credentials>,
): Promise<User> {
  const accounts = await db.user.findMany({ where: { email, tenant: { handle: tenant?.toLowerCase() } } });
  const hashes = accounts.length > 0 ? accounts.map((account) => account.passwordHash) : [null];
  const verdicts = await Promise.all(hashes.map((hash) => isRightPassword(password, hash)));
  const user = accounts.find((_account, index) => verdicts[index]);
  if (!user) throw new Refusal("unauthorized", "The email or the password is wrong.");
  if (accounts.length > 1)
    throw new Refusal("invalid_request", "This email is in several tenants. Say which one, as `tenant`.");
  if (user.disabled) throw new Refusal("unauthorized", "This account is disabled. Ask an admin to enable it.");
  return user;
}
