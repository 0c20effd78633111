import { decisionCells, decisionLeaf } from "@/lib/domain/logs/decision-row";
import { leafHash } from "@/lib/proof/merkle";
import { readHead, storeGrowth, type Head, type LedgerId } from "@/lib/server/audit/ledger/tree-store";
import { inBatches } from "@/lib/server/platform/db/batches";
import type { Transaction } from "@/lib/server/platform/db/database";
import { writeLogs, type WritableStores } from "./choose-store";
import { identityOf, type NewRow, type NumberedRow } from "./log-store";
import { addToMinutes } from "./minutes";
import { holdPartitions, toDays } from "./partitions";
import { addToUsage } from "./usage";
import { addToVersions } from "./version-errors";

type Upload = { stores: WritableStores; tenantId: string; rows: NewRow[] };

const ROWS_PER_STATEMENT = 1000;
const MAX_ROWS_TOGETHER = 20_000;

export function requestsLedger(tenantId: string): LedgerId {
  return { tenantId, name: "requests" };
}

/** Gives the rows their numbers, and adds them to the tree and to the totals. */
async function enterInLedger(tx: Transaction, tenantId: string, head: Head, rows: NewRow[]): Promise<NumberedRow[]> {
  const nodes: Buffer[] = [];
  const numbered = rows.map((row) => {
    const whole = Object.assign(row, { entry: head.tree.size + 1 });
    nodes.push(...head.tree.append(leafHash(decisionLeaf(decisionCells(whole)))));
    return whole;
  });
  await tx.$executeRaw`
    WITH ${storeGrowth(requestsLedger(tenantId), head, nodes)}, ${addToMinutes(tenantId, rows)}, ${addToUsage(rows)}, ${addToVersions(rows)}
    SELECT 1`;
  return numbered;
}

/** Returns the rows that were new. */
function storeUploads(uploads: [Upload, ...Upload[]]): Promise<Set<NewRow>> {
  const [{ stores, tenantId }] = uploads;
  const seen = new Set<string>();
  const sent = uploads.flatMap(({ rows }) => rows).filter((row) => seen.size < seen.add(identityOf(row)).size);
  return writeLogs(stores, tenantId, toDays(sent), async (tx, openWriter) => {
    // Expiry locks the tables and then a ledger, so this has to as well.
    await holdPartitions(tx);
    const head = await readHead(tx, requestsLedger(tenantId), "lock");
    const writer = await openWriter();
    const fresh = await writer.onlyNew(sent);
    const numbered: NumberedRow[] = [];
    for (let start = 0; start < fresh.length; start += ROWS_PER_STATEMENT)
      numbered.push(...(await enterInLedger(tx, tenantId, head, fresh.slice(start, start + ROWS_PER_STATEMENT))));
    if (numbered.length > 0) await writer.insert(numbered);
    return new Set(fresh);
  });
}

/** Uploads that come together share a transaction, and so one insert into ClickHouse, unless that would make it a long one. */
const commitTogether = inBatches(storeUploads, MAX_ROWS_TOGETHER, ({ rows }) => rows.length);

/**
 * The one write path for request logs; returns how many were new. Rows are numbered under the ledger's lock, so numbers
 * follow the order of commits: a poller that has seen number n has no smaller one still to come.
 */
export async function appendLogs(stores: WritableStores, tenantId: string, rows: NewRow[]): Promise<number> {
  if (rows.length === 0) return 0;
  const fresh = await commitTogether(tenantId, { stores, tenantId, rows });
  return rows.filter((row) => fresh.has(row)).length;
}
