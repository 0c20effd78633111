import { Refusal } from "@/lib/domain/errors";
import { appendEvent } from "@/lib/server/audit/append-event";
import type { Context } from "@/lib/server/context";
import { isUuid } from "@/lib/server/platform/db/database";

export async function revokeKey(ctx: Context, id: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const where = { id, tenantId: ctx.tenantId, revokedAt: null };
    const [key] = isUuid(id) ? await tx.apiKey.updateManyAndReturn({ where, data: { revokedAt: ctx.now() } }) : [];
    if (!key) throw new Refusal("not_found", "No such key.");
    await appendEvent(tx, ctx, { name: "key.revoked", target: key, details: {} });
  });
}
