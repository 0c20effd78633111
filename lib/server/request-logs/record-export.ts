import { recordRead } from "@/lib/server/audit/record-read";
import type { Context } from "@/lib/server/context";
import type { Scope } from "./store/log-store";

export async function recordLogExport(ctx: Context, format: string, { appIds, from, to }: Scope): Promise<void> {
  const app =
    appIds?.length === 1
      ? await ctx.db.app.findUniqueOrThrow({ where: { id: appIds[0] }, select: { id: true, name: true } })
      : undefined;
  const details = { format, from: from?.toISOString() ?? null, to: to?.toISOString() ?? null };
  await recordRead(ctx, { name: "logs.exported", target: { id: "requests", name: "Request logs" }, app, details });
}
