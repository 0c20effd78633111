import type { AccessRules } from "@/lib/domain/access/rules";
import { appendEvent } from "@/lib/server/audit/append-event";
import { lockApp, type AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";

export function setAccess(ctx: Context, { id }: AppRecord, access: AccessRules): Promise<AccessRules> {
  return ctx.db.$transaction(async (tx) => {
    const app = await lockApp(tx, id);
    await tx.app.update({ where: { id }, data: { access } });
    await appendEvent(tx, ctx, {
      name: "app.access_updated",
      target: app,
      app,
      details: { from: app.access, to: access },
    });
    return access;
  });
}
