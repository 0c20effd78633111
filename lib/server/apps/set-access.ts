import { groupsNamedBy, type AccessRules } from "@/lib/domain/access/rules";
import { assertGroupsExist } from "@/lib/server/access/groups/assert-groups";
import { recordEvent } from "@/lib/server/audit/transact";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { changeApp } from "@/lib/server/configs/change-app";
import type { Context } from "@/lib/server/context";

export function setAccess(ctx: Context, { id }: AppRecord, access: AccessRules): Promise<AccessRules> {
  return changeApp(ctx, { id }, async (tx, app) => {
    await assertGroupsExist(tx, ctx.tenantId, groupsNamedBy(access));
    await tx.app.update({ where: { id }, data: { access } });
    recordEvent(tx, ctx, { name: "app.access_updated", app, details: { from: app.access, to: access } });
    return access;
  });
}
