import { isDeepStrictEqual } from "node:util";
import type { AuditEvent } from "@/lib/contracts/events";
import type { VerificationLine } from "@/lib/contracts/ledgers";
import { Frontier, HASH_BYTES, leafHash } from "@/lib/proof/merkle";
import type { RecordChecker } from "@/lib/proof/records";
import { assertVerified } from "@/lib/proof/verification-error";
import { auditLedger } from "@/lib/server/audit/append-event";
import { filterColumns } from "@/lib/server/audit/event-columns";
import { readHead, readNodeRun } from "@/lib/server/audit/ledger/tree-store";
import type { Acting } from "@/lib/server/context";
import { hmac } from "@/lib/server/platform/crypto/primitives";
import { loadRecords } from "./stored-records";

export type Progress = (line: Extract<VerificationLine, { type: "progress" }>) => void;

type Row = Record<string, unknown> & { sequence: bigint; canonical: string; signature: string; event_time: Date };

const BATCH = 1000;

/** The event in a row that should be entry `number`, or what is wrong with it. */
function examine({ tenantId, keyring }: Acting, row: Row, number: number): AuditEvent | string {
  if (Number(row.sequence) > number) return `Entry ${number} is missing.`;
  if (hmac(keyring.events.bytes, row.canonical) !== row.signature)
    return `Entry ${row.sequence} does not match its HMAC: it was edited or forged.`;
  const event = JSON.parse(row.canonical) as AuditEvent;
  if (event.observer.id !== tenantId) return `Entry ${row.sequence} is another tenant's event.`;
  if (event.sequence !== Number(row.sequence))
    return `Entry ${row.sequence} holds the event that was appended as entry ${event.sequence}.`;
  // An altered column would hide the event from filters, or show it under the wrong ones.
  const expected = {
    ...filterColumns(event),
    event_time: new Date(event.eventTime),
    schema_version: event.schemaVersion,
  };
  const [altered] = Object.entries(expected).find(([column, value]) => !isDeepStrictEqual(row[column], value)) ?? [];
  return altered ? `Entry ${number} differs from its event in the column ${altered}.` : event;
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
  for (let lowest = Number.MIN_SAFE_INTEGER; ; lowest = tree.size + 1) {
    progress({ type: "progress", ledger: ledger.name, checked: tree.size, size: head.size });
    const rows = await db.$queryRaw<Row[]>`
      SELECT * FROM audit_events WHERE tenant_id = ${tenantId}::uuid AND sequence >= ${lowest} ORDER BY sequence LIMIT ${BATCH}`;
    if (rows.length === 0) break;
    const examined = rows.map((row, index) => ({ row, event: examine(acting, row, tree.size + 1 + index) }));
    const findRecord = await loadRecords(
      db,
      examined.flatMap(({ event }) => (typeof event === "string" ? [] : [event])),
    );
    const stored = await readNodeRun(db, ledger, tree.size + 1, tree.size + rows.length);
    let offset = 0;
    for (const { row, event } of examined) {
      assertVerified(typeof event !== "string", event as string);
      assertVerified(event.sequence <= head.size, `Entry ${event.sequence} lies beyond the ledger's end.`);
      for (const node of tree.append(leafHash(row.canonical)))
        assertVerified(
          node.equals(stored.subarray(offset, (offset += HASH_BYTES))),
          `Entry ${event.sequence} does not match the Merkle tree.`,
        );
      records.check(event, findRecord(event));
    }
  }
  assertVerified(tree.size === head.size, `Entry ${tree.size + 1} is missing: the ledger should have ${head.size}.`);
  assertVerified(tree.root().equals(head.root()), `The ledger's root does not match its ${head.size} entries.`);
  return tree;
}
