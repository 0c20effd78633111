import { decisionCells, decisionLeaf } from "@/lib/domain/logs/decision-row";
import type { Usage } from "@/lib/domain/logs/usage";
import { leafHash } from "@/lib/proof/merkle";
import { readHead, storeGrowth, type LedgerId } from "@/lib/server/audit/ledger/tree-store";
import type { Database, Transaction } from "@/lib/server/platform/db/database";
import { addToMinutes } from "./aggregates";
import type { Derived } from "./log-row";
import { toDay, ensurePartitions } from "./partitions";
import { addToUsage } from "./usage";
import { addToVersions } from "./version-errors";

export type NewRow = Derived & { policy_hash: string; usage?: Usage };

const ROWS_PER_STATEMENT = 1000;

export function requestsLedger(tenantId: string): LedgerId {
  return { tenantId, name: "requests" };
}

const rowKey = ({ time, unique_id: id }: { time: number; unique_id: string }): string => `${time} ${id}`;

/** Stores rows as if all were new, and returns those that were. */
async function insertRows(tx: Transaction, tenantId: string, appId: string, rows: NewRow[]): Promise<NewRow[]> {
  const ledger = requestsLedger(tenantId);
  const fresh: NewRow[] = [];
  const head = await readHead(tx, ledger);
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    const nodes: Buffer[] = [];
    const numbered = rows.slice(start, start + ROWS_PER_STATEMENT).map((row) => {
      const whole = Object.assign(row, {
        entry: head.tree.size + 1,
        tenant_id: tenantId,
        app_id: appId,
        ts: new Date(row.time).toISOString(),
      });
      nodes.push(...head.tree.append(leafHash(decisionLeaf(decisionCells(whole)))));
      return whole;
    });
    const stored = await tx.$queryRaw<{ entry: number }[]>`
      WITH ${storeGrowth(ledger, head, nodes)}, ${addToUsage(appId, numbered)}, stored AS (
        INSERT INTO logs.requests SELECT * FROM json_populate_recordset(NULL::logs.requests, ${JSON.stringify(numbered)}::json)
        ON CONFLICT (app_id, ts, unique_id) DO NOTHING RETURNING *
      ), totals AS (${addToMinutes("stored")}), by_version AS (${addToVersions("stored")})
      SELECT entry::float8 FROM stored`;
    const entries = new Set(stored.map(({ entry }) => entry));
    fresh.push(...numbered.filter(({ entry }) => entries.has(entry)));
  }
  return fresh;
}

/**
 * The one write path for request logs; returns how many were new. Rows are numbered under the ledger's lock, so numbers
 * follow the order of commits: a poller that has seen number n has no smaller one still to come.
 */
export async function appendLogs(db: Database, tenantId: string, appId: string, sent: NewRow[]): Promise<number> {
  const seen = new Set<string>();
  const rows = sent.filter((row) => !seen.has(rowKey(row)) && seen.add(rowKey(row)));
  if (rows.length === 0) return 0;
  await ensurePartitions(db, new Set(rows.map(({ time }) => toDay(time))));
  const ledger = requestsLedger(tenantId);

  return db.$transaction(async (tx) => {
    // Expiry locks the table and then a ledger, so this has to as well.
    await tx.$executeRaw`LOCK TABLE ONLY logs.requests IN ROW EXCLUSIVE MODE`;
    await readHead(tx, ledger, "lock");
    // The primary key finds duplicates. A query for them is planned from statistics, and turns quadratic when many
    // rows have one time. Duplicates leave gaps in the numbers, so the rest are then stored again without them.
    await tx.$executeRaw`SAVEPOINT numbering`;
    for (let left = rows; ;) {
      const fresh = await insertRows(tx, tenantId, appId, left);
      if (fresh.length === left.length) return fresh.length;
      await tx.$executeRaw`ROLLBACK TO numbering`;
      left = fresh;
    }
  });
}
