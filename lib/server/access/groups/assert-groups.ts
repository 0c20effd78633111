import { Refusal } from "@/lib/domain/errors";
import type { Transaction } from "@/lib/server/platform/db/database";

/** A misspelt group in a denial would deny nobody. The lock keeps the groups until what names them is stored. */
export async function assertGroupsExist(tx: Transaction, tenantId: string, names: string[]): Promise<void> {
  const rows = await tx.$queryRaw<{ name: string }[]>`
    SELECT name FROM groups WHERE tenant_id = ${tenantId}::uuid AND name = ANY(${names}) FOR KEY SHARE`;
  const missing = names.find((name) => !rows.some((row) => row.name === name));
  if (missing) throw new Refusal("invalid_request", `There is no group named ${missing}. Create it first.`);
}
