import { slug } from "@/lib/contracts/common";
import type { Document } from "@/lib/domain/document/tree";
import type { Problem } from "@/lib/domain/errors";
import type { Format } from "@/lib/domain/formats/format";
import { missingCategories, selectedCategories } from "@/lib/domain/formats/validate";
import type { RawSql } from "@/lib/server/db/direct";

/** Those of a config's categories that are in the registry. Inside a transaction they stay there until it ends. */
export async function registeredCategories(
  db: RawSql,
  tenantId: string,
  document: Document,
  format: Format,
): Promise<Set<string>> {
  const ids = selectedCategories(document, format).filter((id) => slug.safeParse(id).success);
  if (ids.length === 0) return new Set();
  const rows = await db.$queryRaw<{ id: string }[]>`
    SELECT id FROM categories WHERE tenant_id = ${tenantId}::uuid AND id = ANY(${ids}) FOR KEY SHARE`;
  return new Set(rows.map(({ id }) => id));
}

export async function registryProblems(
  db: RawSql,
  tenantId: string,
  document: Document,
  format: Format,
): Promise<Problem[]> {
  return missingCategories(document, format, await registeredCategories(db, tenantId, document, format));
}
