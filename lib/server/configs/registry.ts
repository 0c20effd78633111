import { slug } from "@/lib/contracts/common";
import type { Problem } from "@/lib/domain/errors";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Acting } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { AppRecord } from "./app-record";
import type { StorableChange } from "./tasks/prepare";

/** Names the categories of a config that are not in the registry. Inside a transaction the others stay there until it ends. */
export async function registryProblems(
  db: Transaction,
  acting: Acting,
  { format }: AppRecord,
  { text, summary: { categoryIds } }: StorableChange,
): Promise<Problem[]> {
  if (categoryIds.length === 0) return [];
  const ids = categoryIds.filter((id) => slug.safeParse(id).success);
  const rows = await db.$queryRaw<{ id: string }[]>`
    SELECT id FROM categories WHERE tenant_id = ${acting.tenantId}::uuid AND id = ANY(${ids}) FOR KEY SHARE`;
  if (rows.length === new Set(categoryIds).size) return [];
  return runTask(acting, "categoryProblems", { format, text, registered: rows.map(({ id }) => id) });
}
