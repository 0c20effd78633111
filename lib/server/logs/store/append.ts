import { decisionCells, decisionLeaf } from "@/lib/domain/logs/decision-row";
import type { Usage } from "@/lib/domain/logs/usage";
import { leafHash } from "@/lib/proof/merkle";
import type { Database } from "@/lib/server/db/database";
import { directTransaction, type RawSql } from "@/lib/server/db/direct";
import { readHead, storeGrowth, type LedgerId } from "@/lib/server/ledger/tree-store";
import { addToMinutes } from "./aggregates";
import type { Derived } from "./log-row";
import { dayOf, ensurePartitions } from "./partitions";
import { addToUsage } from "./usage";

export type NewRow = Derived & { policy_hash: string; usage?: Usage };

const ROWS_PER_STATEMENT = 1000;

export function requestsLedger(tenantId: string): LedgerId {
  return { tenantId, name: "requests" };
}

const identityOf = ({ time, unique_id: id }: { time: number; unique_id: string }): string => `${time} ${id}`;

async function withoutStored(tx: RawSql, appId: string, rows: NewRow[]): Promise<NewRow[]> {
  const times = rows.map(({ time }) => time);
  const stored = await tx.$queryRaw<{ time: number; unique_id: string }[]>`
    SELECT sent.time::float8, sent.id AS unique_id FROM unnest(${times}::bigint[], ${rows.map((row) => row.unique_id)}::text[]) AS sent (time, id), LATERAL (
      SELECT 1 FROM logs.requests WHERE app_id = ${appId}::uuid AND ts = to_timestamp(sent.time / 1000.0) AND unique_id = sent.id
        AND ts BETWEEN ${new Date(Math.min(...times))} AND ${new Date(Math.max(...times))} LIMIT 1
    ) AS found`;
  const known = new Set(stored.map(identityOf));
  return rows.filter((row) => !known.has(identityOf(row)));
}

/**
 * The one write path for request logs; returns how many were new. Rows are numbered under the ledger's lock, so numbers
 * follow the order of commits: a poller that has seen number n has no smaller one still to come.
 */
export async function appendLogs(db: Database, tenantId: string, appId: string, sent: NewRow[]): Promise<number> {
  const seen = new Set<string>();
  const rows = sent.filter((row) => !seen.has(identityOf(row)) && seen.add(identityOf(row)));
  if (rows.length === 0) return 0;
  await ensurePartitions(db, new Set(rows.map(({ time }) => dayOf(time))));
  const ledger = requestsLedger(tenantId);

  return directTransaction(
    db,
    async (tx) => {
      // Expiry locks the table and then a ledger, so this has to as well.
      await tx.$executeRaw`LOCK TABLE ONLY logs.requests IN ROW EXCLUSIVE MODE`;
      const head = await readHead(tx, ledger, "lock");
      const sizeBefore = head.tree.size;
      for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
        const nodes: Buffer[] = [];
        const fresh = (await withoutStored(tx, appId, rows.slice(start, start + ROWS_PER_STATEMENT))).map((row) => {
          const numbered = Object.assign(row, {
            entry: head.tree.size + 1,
            tenant_id: tenantId,
            app_id: appId,
            ts: new Date(row.time).toISOString(),
          });
          nodes.push(...head.tree.append(leafHash(decisionLeaf(decisionCells(numbered)))));
          return numbered;
        });
        if (fresh.length === 0) continue;
        await tx.$executeRaw`
        WITH ${storeGrowth(ledger, head, nodes)}, ${addToUsage(appId, fresh)}, stored AS (
          INSERT INTO logs.requests SELECT * FROM json_populate_recordset(NULL::logs.requests, ${JSON.stringify(fresh)}::json) RETURNING *
        ) ${addToMinutes("stored")}`;
      }
      return head.tree.size - sizeBefore;
    },
    "each time",
  );
}
