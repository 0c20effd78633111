import { groupsNamedBy, type AccessRules } from "@/lib/domain/access/rules";
import { Refusal } from "@/lib/domain/errors";
import { recordEvent } from "@/lib/server/audit/transact";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { changeApp } from "@/lib/server/configs/change-app";
import type { Context } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";

/** A misspelt group in a denial would deny nobody. The lock keeps the groups until the rules are stored. */
async function assertGroupsExist(tx: Transaction, tenantId: string, names: string[]): Promise<void> {
  const rows = await tx.$queryRaw<{ name: string }[]>`
    SELECT name FROM groups WHERE tenant_id = ${tenantId}::uuid AND name = ANY(${names}) FOR KEY SHARE`;
  const missing = names.find((name) => !rows.some((row) => row.name === name));
  if (missing) throw new Refusal("invalid_request", `There is no group named ${missing}. Create it first.`);
}

export function setAccess(ctx: Context, { id }: AppRecord, access: AccessRules): Promise<AccessRules> {
  return changeApp(ctx, { id }, async (tx, app) => {
    await assertGroupsExist(tx, ctx.tenantId, groupsNamedBy(access));
    await tx.app.update({ where: { id }, data: { access } });
    recordEvent(tx, ctx, { name: "app.access_updated", app, details: { from: app.access, to: access } });
    return access;
  });
}
