import type { AuditEvent } from "@/lib/contracts/events";
import type { VerificationLine } from "@/lib/contracts/ledgers";
import { Frontier, HASH_BYTES, hashAt } from "@/lib/proof/merkle";
import type { RecordChecker } from "@/lib/proof/records";
import { assertVerified } from "@/lib/proof/verification-error";
import { auditLedger } from "@/lib/server/audit/append-event";
import { readHead, readNodeRun } from "@/lib/server/audit/ledger/tree-store";
import type { Acting } from "@/lib/server/context";
import { hmac } from "@/lib/server/platform/crypto/primitives";
import { copyPacked } from "@/lib/server/platform/db/copy-packed";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { EVENT_LAYOUT } from "./examine-events";
import { examineInOrder, type Reading } from "./examine-in-order";
import { StoredNodes } from "./stored-nodes";
import { loadRecords } from "./stored-records";

export type Progress = (line: Extract<VerificationLine, { type: "progress" }>) => void;

const CONVERTED: Partial<Record<string, string>> = {
  event_time: "date_part('epoch', event_time)",
  tags: "to_json(tags)",
};
const COLUMNS = Object.entries(EVENT_LAYOUT)
  .map(([name, type]) => `${CONVERTED[name] ?? name}::${type === "float8" ? type : "text"}`)
  .join(", ");
const USUAL_ROW_BYTES = 2048;

/** The first and the last batch are open-ended, and each takes one row too many, so that no surplus row goes unseen. */
async function readEvents(
  { db, tenantId, keyring }: Acting,
  size: number,
  first: number,
  last: number,
): Promise<Reading<"examineEvents">> {
  const { sql, raw, empty } = Prisma;
  const limit = last - first + 2;
  const packed = await copyPacked(
    db,
    sql`SELECT ${raw(COLUMNS)} FROM audit_events e WHERE tenant_id = ${tenantId}::uuid
      ${first > 1 ? sql`AND sequence >= ${first}` : empty} ${last < size ? sql`AND sequence <= ${last}` : empty}
      ORDER BY e.sequence LIMIT ${limit}`,
    limit * USUAL_ROW_BYTES,
  );
  return {
    input: { tenantId, key: keyring.events.bytes, first, packed },
    bytes: packed.length,
    moved: [packed.buffer],
  };
}

/** Walks the ledger from its first entry, and returns the tree that its events make. */
export async function checkAuditLedger(acting: Acting, records: RecordChecker, progress: Progress): Promise<Frontier> {
  const { db, tenantId, keyring } = acting;
  const ledger = auditLedger(tenantId);
  const head = (await readHead(db, ledger)).tree;
  for (const { canonical, signature } of await db.auditEvent.findMany({
    where: { tenantId, eventName: "app.resealed" },
    orderBy: { sequence: "asc" },
  }))
    if (hmac(keyring.events.bytes, canonical) === signature) records.noteResealing(JSON.parse(canonical) as AuditEvent);

  const tree = new Frontier();
  // It goes one past the end, so that even an empty ledger is looked at.
  const end = Math.max(0, head.size) + 1;
  const read = (first: number, last: number): Promise<Reading<"examineEvents">> => readEvents(acting, end, first, last);
  progress({ type: "progress", ledger: ledger.name, checked: 0, size: head.size });
  for await (const { last, outcome } of examineInOrder(acting, "examineEvents", 1, end, read)) {
    const { leaves, vouching, problem } = outcome;
    const count = leaves.length / HASH_BYTES;
    const findRecord = await loadRecords(db, vouching);
    const stored = new StoredNodes(await readNodeRun(db, ledger, tree.size + 1, tree.size + count));
    for (let [index, next] = [0, 0]; index < count; index += 1) {
      const entry = tree.size + 1;
      assertVerified(entry <= head.size, `Entry ${entry} lies beyond the ledger's end.`);
      assertVerified(
        stored.goOnWith(tree.append(hashAt(leaves, index))),
        `Entry ${entry} does not match the Merkle tree.`,
      );
      const event = vouching[next];
      if (event?.sequence !== entry) continue;
      records.check(event, findRecord(event));
      next += 1;
    }
    assertVerified(problem === undefined, problem ?? "");
    progress({ type: "progress", ledger: ledger.name, checked: tree.size, size: head.size });
    if (tree.size < last) break;
  }
  assertVerified(tree.size === head.size, `Entry ${tree.size + 1} is missing: the ledger should have ${head.size}.`);
  assertVerified(tree.root().equals(head.root()), `The ledger's root does not match its ${head.size} entries.`);
  return tree;
}
