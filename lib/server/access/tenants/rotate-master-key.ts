import { SYSTEM } from "@/lib/domain/access/principal";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Services } from "@/lib/server/context";
import { rewrapKeyring } from "@/lib/server/platform/crypto/keyring";

/** One transaction: at every moment exactly one of the two keys opens the database. Every tenant's ledger hears of it. */
export async function rotateMasterKey(services: Services, oldKey: Buffer, newKey: Buffer): Promise<void> {
  await transact(services, async (tx) => {
    await rewrapKeyring(tx, oldKey, newKey);
    for (const { id: tenantId } of await tx.tenant.findMany({ orderBy: { id: "asc" } })) {
      const target = { id: "master-key", name: "Master key" };
      recordEvent(tx, { ...services, tenantId, actor: SYSTEM }, { name: "master_key.rotated", target, details: {} });
    }
  });
}
