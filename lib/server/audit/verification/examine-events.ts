import type { AuditEvent } from "@/lib/contracts/events";
import { leafHash } from "@/lib/proof/merkle";
import { concernsRecords } from "@/lib/proof/records";
import { filterColumns } from "@/lib/server/audit/event-columns";
import { hmac } from "@/lib/server/platform/crypto/primitives";
import { unpackRows, type Unpacked } from "@/lib/server/platform/db/unpack-rows";

/** Every column but the tenant. The time is in seconds, and the tags are JSON. */
export const EVENT_LAYOUT = {
  sequence: "float8",
  canonical: "bytes",
  signature: "text",
  id: "text",
  key_id: "text",
  event_name: "text",
  event_type: "text",
  action: "text",
  outcome: "text",
  initiator_id: "text",
  initiator_type: "text",
  target_id: "text",
  target_type: "text",
  app_id: "text",
  request_method: "text",
  request_path: "text",
  request_ip: "text",
  tags: "text",
  search_text: "text",
  event_time: "float8",
  schema_version: "float8",
} as const;

type Row = Unpacked<typeof EVENT_LAYOUT>;

/** Rows that should be the entries from `first` on. */
export type EventBatch = { tenantId: string; key: Uint8Array; first: number; packed: Uint8Array };

/** The leaves of the rows before the first problem, end to end, and those of their events that speak of other rows. */
export type ExaminedEvents = { leaves: Uint8Array; vouching: AuditEvent[]; problem?: string };

/** An altered column would hide the event from filters, or show it under the wrong ones. */
function findAltered(row: Row, event: AuditEvent): string | undefined {
  const expected = filterColumns(event);
  for (const column in expected) {
    const [stored, value] = [row[column as keyof Row], expected[column]];
    if (stored !== (Array.isArray(value) ? JSON.stringify(value) : value)) return column;
  }
  if (row.event_time !== Date.parse(event.eventTime) / 1000) return "event_time";
  return row.schema_version === event.schemaVersion ? undefined : "schema_version";
}

/** The event in a row that should be entry `number`, or what is wrong with it. */
function examine({ tenantId, key }: EventBatch, row: Row, number: number): AuditEvent | string {
  const { sequence, canonical } = row;
  if (Number(sequence) > number) return `Entry ${number} is missing.`;
  if (!canonical || hmac(key, canonical) !== row.signature)
    return `Entry ${sequence} does not match its HMAC: it was edited or forged.`;
  const event = JSON.parse(canonical.toString()) as AuditEvent;
  if (event.observer.id !== tenantId) return `Entry ${sequence} is another tenant's event.`;
  if (event.sequence !== sequence)
    return `Entry ${sequence} holds the event that was appended as entry ${event.sequence}.`;
  if (sequence < number) return `Entry ${sequence} is there twice.`;
  const altered = findAltered(row, event);
  return altered ? `Entry ${number} differs from its event in the column ${altered}.` : event;
}

/** All that can be said of some events without the database or the events before them. */
export function examineEvents(batch: EventBatch): ExaminedEvents {
  const [leaves, vouching]: [Buffer[], AuditEvent[]] = [[], []];
  for (const row of unpackRows(batch.packed, EVENT_LAYOUT)) {
    const event = examine(batch, row, batch.first + leaves.length);
    if (typeof event === "string") return { leaves: Buffer.concat(leaves), vouching, problem: event };
    leaves.push(leafHash(row.canonical ?? ""));
    if (concernsRecords(event)) vouching.push(event);
  }
  return { leaves: Buffer.concat(leaves), vouching };
}
