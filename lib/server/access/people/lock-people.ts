import { Refusal } from "@/lib/domain/errors";
import type { Context } from "@/lib/server/context";
import { isUuid, type Transaction } from "@/lib/server/platform/db/database";
import type { User } from "@/lib/server/platform/db/generated/client";

/** Changes to a tenant's people take turns. Otherwise two admins could, for one, demote each other at the same moment. */
export async function lockPeople(tx: Transaction, tenantId: string): Promise<void> {
  await tx.$executeRaw`SELECT 1 FROM tenants WHERE id = ${tenantId}::uuid FOR NO KEY UPDATE`;
}

export async function lockPerson(tx: Transaction, { tenantId }: Context, id: string): Promise<User> {
  await lockPeople(tx, tenantId);
  // Signing in and accepting an invitation take only this second lock.
  const lock = (): Promise<number> =>
    tx.$executeRaw`SELECT 1 FROM users WHERE id = ${id}::uuid AND tenant_id = ${tenantId}::uuid FOR NO KEY UPDATE`;
  if (!isUuid(id) || (await lock()) === 0) throw new Refusal("not_found", "No such person.");
  return tx.user.findUniqueOrThrow({ where: { id } });
}
