import { isDeepStrictEqual } from "node:util";
import { decisionCells, decisionLeaf } from "@/lib/domain/logs/decision-row";
import { readJson, writeJson } from "@/lib/domain/logs/exact-json";
import type { LogRecord } from "@/lib/domain/logs/record";
import { canonicalJson } from "@/lib/proof/canonical-json";
import { Frontier, HASH_BYTES, leafHash, nodePositions } from "@/lib/proof/merkle";
import { parseDetails } from "@/lib/proof/records";
import { assertVerified } from "@/lib/proof/verification-error";
import { parseEvent } from "@/lib/server/audit/events/event-rows";
import { readHead, readNodeRun, readNodes } from "@/lib/server/audit/ledger/tree-store";
import type { Acting } from "@/lib/server/context";
import { requestsLedger } from "@/lib/server/request-logs/store/append";
import { logsOf } from "@/lib/server/request-logs/store/choose-store";
import { derive } from "@/lib/server/request-logs/store/log-row";
import type { WholeRow } from "@/lib/server/request-logs/store/log-store";
import { shownColumns } from "@/lib/server/request-logs/store/shown-columns";
import type { Progress } from "./check-audit-ledger";

const BATCH = 500;

/**
 * The column has nested metadata as JSON with its fields in the order in which they were sent, and the record has them
 * sorted. So these texts are sorted too, provided that their order is all that sorting changes.
 */
function sortMetadata(column: Record<string, string>, { metadata }: LogRecord): Record<string, string> {
  return Object.fromEntries(
    Object.entries(column).map(([name, text]) => {
      if (typeof metadata.extra_data[name] !== "object") return [name, text];
      const value = readJson(text);
      const isAsWritten = writeJson(value) === text;
      return [name, isAsWritten ? writeJson(readJson(writeJson(value, canonicalJson))) : text];
    }),
  );
}

function isTrueToItsRecord(row: WholeRow): boolean {
  try {
    const record = readJson(row.record) as LogRecord;
    const metadata = sortMetadata(JSON.parse(row.metadata_text) as Record<string, string>, record);
    const stored: Record<string, unknown> = { ...row, fields: JSON.parse(row.fields_text), metadata };
    if (row.shown && !isDeepStrictEqual(row.shown, shownColumns(record, row.record))) return false;
    return Object.entries(derive(record)).every(([column, value]) => isDeepStrictEqual(stored[column], value));
  } catch {
    return false;
  }
}

/** An expired row leaves only its leaf. The audit ledger, which is checked first, says how many of those there may be. */
export async function checkRequestsLedger(acting: Acting, progress: Progress): Promise<Frontier> {
  const { db, tenantId } = acting;
  const ledger = requestsLedger(tenantId);
  const head = (await readHead(db, ledger)).tree;
  const pruned = Number((await db.ledger.findUniqueOrThrow({ where: { tenantId_name: ledger } })).prunedSize);
  const expiries = await db.auditEvent.findMany({ where: { tenantId, eventName: "logs.expired" } });
  const expired = expiries.reduce((sum, row) => sum + Number(parseDetails(parseEvent(row)).rows), 0);
  const { lowest, highest } = await logsOf(acting).entryRange({ tenantId });
  assertVerified(
    (lowest ?? Infinity) > pruned && (highest ?? 0) <= head.size,
    `Request ${(highest ?? 0) > head.size ? highest : lowest} is not in the ledger.`,
  );

  const positions = nodePositions({ start: 0, end: pruned });
  const kept = await readNodes(db, ledger, positions);
  assertVerified(kept.size === positions.length && pruned <= expired, `The first ${pruned} requests are missing.`);
  const tree = new Frontier(
    pruned,
    positions.flatMap((position) => kept.get(position) ?? []),
  );
  let missing = pruned;
  while (tree.size < head.size) {
    progress({ type: "progress", ledger: ledger.name, checked: tree.size, size: head.size });
    const last = Math.min(head.size, tree.size + BATCH);
    const rows = await logsOf(acting).whole({ tenantId }, tree.size + 1, last);
    const stored = await readNodeRun(db, ledger, tree.size + 1, last);
    for (let [next, offset] = [0, 0]; tree.size < last;) {
      const entry = tree.size + 1;
      const row = rows[next]?.entry === entry ? rows[next++] : undefined;
      assertVerified(rows[next]?.entry !== entry, `Request ${entry} is there twice.`);
      assertVerified(
        row ?? ++missing <= expired,
        expired === 0 ? `Request ${entry} is missing.` : `Up to request ${entry}, more are missing than have expired.`,
      );
      assertVerified(!row || isTrueToItsRecord(row), `Request ${entry} differs from its record.`);
      const leaf = row ? leafHash(decisionLeaf(decisionCells(row))) : stored.subarray(offset, offset + HASH_BYTES);
      for (const node of tree.append(leaf))
        assertVerified(
          node.equals(stored.subarray(offset, (offset += HASH_BYTES))),
          `Request ${entry} does not match the Merkle tree.`,
        );
    }
  }
  assertVerified(
    tree.root().equals(head.root()),
    `The root of the requests ledger does not match its ${head.size} entries.`,
  );
  return tree;
}
