import { copyIn } from "@/lib/server/platform/db/copy-in";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { joinRows } from "@/lib/server/request-logs/store/join-rows";
import { identityOf, type LogWriter, type NewRow } from "@/lib/server/request-logs/store/log-store";
import { ENCODED_COLUMNS } from "./encode";

const TARGET = `logs.requests (tenant_id, app_id, entry, policy_hash, ${ENCODED_COLUMNS.join(", ")})`;

/**
 * It asks for times and compares the ids here. A join on both is planned from statistics, and turns quadratic when many
 * rows have one time.
 */
export async function notInPostgres(tx: Transaction, rows: NewRow[]): Promise<NewRow[]> {
  const stored = new Set<string>();
  for (const appId of new Set(rows.map((row) => row.app_id))) {
    const own = rows.filter((row) => row.app_id === appId);
    const times = [...new Set(own.map(({ time }) => time))].sort((one, other) => one - other);
    const [from, to] = [new Date(times[0] ?? 0), new Date(times.at(-1) ?? 0)];
    // Most uploads are newer than all that is stored, which one look into the index shows.
    const period = Prisma.sql`FROM logs.requests WHERE app_id = ${appId}::uuid AND ts BETWEEN ${from} AND ${to}`;
    if ((await tx.$queryRaw<unknown[]>`SELECT ts ${period} ORDER BY ts LIMIT 1`).length === 0) continue;
    const found = await tx.$queryRaw<{ ts: Date; unique_id: string }[]>`
      SELECT ts, unique_id ${period} AND ts = ANY(${times.map((time) => new Date(time).toISOString())}::timestamptz[])
        AND unique_id || '' = ANY(${own.map((row) => row.unique_id)}::text[])`;
    for (const { ts, unique_id: id } of found)
      stored.add(identityOf({ app_id: appId, time: ts.getTime(), unique_id: id }));
  }
  return stored.size === 0 ? rows : rows.filter((row) => !stored.has(identityOf(row)));
}

export function postgresWriter(tx: Transaction, tenantId: string): LogWriter {
  return {
    onlyNew: (rows) => notInPostgres(tx, rows),
    insert: (rows) =>
      copyIn(
        tx,
        TARGET,
        joinRows(rows, (row) => `${tenantId}\t${row.app_id}\t${row.entry}\t${row.policy_hash}\t`),
      ),
  };
}
