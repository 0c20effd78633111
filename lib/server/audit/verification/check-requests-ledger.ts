import { Frontier, hashAt, nodePositions } from "@/lib/proof/merkle";
import { parseDetails } from "@/lib/proof/records";
import { assertVerified } from "@/lib/proof/verification-error";
import { parseEvent } from "@/lib/server/audit/events/event-rows";
import { readHead, readNodeRun, readNodes } from "@/lib/server/audit/ledger/tree-store";
import type { Acting } from "@/lib/server/context";
import { requestsLedger } from "@/lib/server/request-logs/store/append";
import { logsOf, readWholeBatch } from "@/lib/server/request-logs/store/choose-store";
import type { Progress } from "./check-audit-ledger";
import { examineInOrder, type Reading } from "./examine-in-order";
import { StoredNodes } from "./stored-nodes";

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
  const read = async (first: number, last: number): Promise<Reading<"examineRequests">> => {
    const input = await readWholeBatch(acting, { tenantId }, first, last);
    return "rows" in input
      ? { input, bytes: input.rows.reduce((sum, row) => sum + row.record.length, 0) }
      : { input, bytes: input.packed.length, moved: [input.packed.buffer] };
  };
  progress({ type: "progress", ledger: ledger.name, checked: tree.size, size: head.size });
  for await (const { last, outcome } of examineInOrder(acting, "examineRequests", pruned + 1, head.size, read)) {
    const { entries, leaves } = outcome;
    const stored = new StoredNodes(await readNodeRun(db, ledger, tree.size + 1, last));
    for (let next = 0; tree.size < last;) {
      const entry = tree.size + 1;
      const isThere = entries[next] === entry;
      const leaf = isThere ? hashAt(leaves, next++) : stored.peek();
      assertVerified(entries[next] !== entry, `Request ${entry} is there twice.`);
      assertVerified(
        isThere || ++missing <= expired,
        expired === 0 ? `Request ${entry} is missing.` : `Up to request ${entry}, more are missing than have expired.`,
      );
      assertVerified(!isThere || leaf.length > 0, `Request ${entry} differs from its record.`);
      assertVerified(stored.goOnWith(tree.append(leaf)), `Request ${entry} does not match the Merkle tree.`);
    }
    progress({ type: "progress", ledger: ledger.name, checked: tree.size, size: head.size });
  }
  assertVerified(
    tree.root().equals(head.root()),
    `The root of the requests ledger does not match its ${head.size} entries.`,
  );
  return tree;
}
