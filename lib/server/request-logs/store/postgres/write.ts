import { copyIn, type Cell } from "@/lib/server/platform/db/copy-in";
import type { Transaction } from "@/lib/server/platform/db/database";
import { FIELD_COLUMNS } from "@/lib/server/request-logs/store/log-row";
import { identityOf, type LogWriter, type NewRow, type NumberedRow } from "@/lib/server/request-logs/store/log-store";

const PLAIN_COLUMNS = ["app_id", "entry", ...FIELD_COLUMNS, "action", "policy_hash", "intent_hash", "record"];
const TARGET = `logs.requests (tenant_id, ts, fields, metadata, ${PLAIN_COLUMNS.join(", ")})`;

/**
 * It asks for times and compares the ids here. A join on both is planned from statistics, and turns quadratic when many
 * rows have one time.
 */
export async function notInPostgres(tx: Transaction, rows: NewRow[]): Promise<NewRow[]> {
  const stored = new Set<string>();
  for (const appId of new Set(rows.map((row) => row.app_id))) {
    const own = rows.filter((row) => row.app_id === appId);
    const times = [...new Set(own.map(({ time }) => time))].sort((one, other) => one - other);
    const texts = times.map((time) => new Date(time).toISOString());
    const found = await tx.$queryRaw<{ ts: Date; unique_id: string }[]>`
      SELECT ts, unique_id FROM logs.requests
      WHERE app_id = ${appId}::uuid AND ts BETWEEN ${texts[0]}::timestamptz AND ${texts.at(-1)}::timestamptz
        AND ts = ANY(${texts}::timestamptz[]) AND unique_id || '' = ANY(${own.map((row) => row.unique_id)}::text[])`;
    for (const { ts, unique_id: id } of found)
      stored.add(identityOf({ app_id: appId, time: ts.getTime(), unique_id: id }));
  }
  return stored.size === 0 ? rows : rows.filter((row) => !stored.has(identityOf(row)));
}

function* toCells(tenantId: string, rows: NumberedRow[]): Generator<Cell[], void> {
  for (const row of rows) {
    const [time, fields, metadata] = [new Date(row.time), JSON.stringify(row.fields), JSON.stringify(row.metadata)];
    yield [tenantId, time.toISOString(), fields, metadata, ...PLAIN_COLUMNS.map((name) => row[name] as Cell)];
  }
}

export function postgresWriter(tx: Transaction, tenantId: string): LogWriter {
  return {
    onlyNew: (rows) => notInPostgres(tx, rows),
    insert: (rows) => copyIn(tx, TARGET, toCells(tenantId, rows)),
  };
}
