import { SYSTEM } from "@/lib/domain/access/principal";
import { appendEvent } from "@/lib/server/audit/append-event";
import type { Services } from "@/lib/server/context";
import { rewrapKeyring } from "@/lib/server/platform/crypto/keyring";

/** One transaction: at every moment exactly one of the two keys opens the database. Every tenant's ledger hears of it. */
export async function rotateMasterKey(services: Services, oldKey: Buffer, newKey: Buffer): Promise<void> {
  await services.db.$transaction(async (tx) => {
    await rewrapKeyring(tx, oldKey, newKey);
    for (const { id: tenantId } of await tx.tenant.findMany({ orderBy: { id: "asc" } })) {
      const target = { id: "master-key", name: "Master key" };
      await appendEvent(
        tx,
        { ...services, tenantId, actor: SYSTEM },
        { name: "master_key.rotated", target, details: {} },
      );
    }
  });
}
