import { Refusal } from "@/lib/domain/errors";
import { recordEvent, transact } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { isUuid } from "@/lib/server/platform/db/database";

export async function revokeKey(ctx: Context, id: string): Promise<void> {
  await transact(ctx, async (tx) => {
    const where = { id, tenantId: ctx.tenantId, revokedAt: null };
    const [key] = isUuid(id) ? await tx.apiKey.updateManyAndReturn({ where, data: { revokedAt: ctx.now() } }) : [];
    if (!key) throw new Refusal("not_found", "No such key.");
    recordEvent(tx, ctx, { name: "key.revoked", target: key, details: {} });
  });
}
