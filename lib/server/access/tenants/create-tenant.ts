import { SYSTEM } from "@/lib/domain/access/principal";
import { LEDGER_NAMES } from "@/lib/server/audit/ledger/tree-store";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Services } from "@/lib/server/context";
import { hashPassword } from "@/lib/server/platform/crypto/passwords";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { User } from "@/lib/server/platform/db/generated/client";
import { refuseDuplicate } from "@/lib/server/refuse-duplicate";

export type NewTenant = {
  name: string;
  isSample?: boolean;
  admin: { email: string; name?: string; password?: string };
};

/** Creates a tenant and returns its first admin. `guard` runs first in the transaction, and can call it off by throwing. */
export async function createTenant(
  services: Services,
  { name, isSample, admin }: NewTenant,
  guard?: (tx: Transaction) => Promise<void>,
): Promise<User> {
  const passwordHash = admin.password && (await hashPassword(admin.password));
  const createdAt = services.now();
  return transact(services, async (tx) => {
    await guard?.(tx);
    const ledgers = { create: LEDGER_NAMES.map((ledger) => ({ name: ledger, lastTime: createdAt })) };
    const tenant = await tx.tenant.create({
      data: { name, handle: name.toLowerCase(), isSample, createdAt, ledgers },
    });
    const { email, name: adminName = email.slice(0, email.indexOf("@")) } = admin;
    const user = await tx.user.create({
      data: { tenantId: tenant.id, email, name: adminName, role: "admin", passwordHash, createdAt },
    });
    const acting = { ...services, tenantId: tenant.id, actor: SYSTEM };
    recordEvent(tx, acting, { name: "tenant.created", target: tenant, details: {} });
    const target = { id: user.id, name: email };
    recordEvent(tx, acting, { name: "user.created", target, details: { role: "admin", invited: false } });
    return user;
  }).catch(refuseDuplicate("A tenant with this name exists."));
}
