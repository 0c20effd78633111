import { randomUUID } from "node:crypto";
import canonicalize from "canonicalize";
import { EVENT_KINDS, type EventDetails, type EventName } from "@/lib/domain/audit-events";
import type { Acting } from "@/lib/server/context";
import { hmac } from "@/lib/server/crypto/primitives";
import type { Transaction } from "@/lib/server/db/database";
import type { Prisma } from "@/lib/server/db/generated/client";

export const AUDIT_LEDGER = "audit";
const SCHEMA_VERSION = 1;
const CADF_EVENT = "http://schemas.dmtf.org/cloud/audit/1.0/event";

export type NewEvent = {
  [Name in EventName]: {
    name: Name;
    target: { id: string; name: string };
    app?: { id: string; name: string };
    details: EventDetails[Name];
    reason?: { code: string; message: string };
  };
}[EventName];

/** Takes the ledger's next numbers and a time that never decreases. The row stays locked until the transaction ends. */
async function advanceLedger(
  tx: Transaction,
  { tenantId, now }: Acting,
  count: number,
): Promise<{ size: bigint; last_time: Date }> {
  const [head] = await tx.$queryRaw<{ size: bigint; last_time: Date }[]>`
    UPDATE ledgers SET size = size + ${count}, last_time = greatest(last_time, ${now()})
    WHERE tenant_id = ${tenantId}::uuid AND name = ${AUDIT_LEDGER}
    RETURNING size, last_time`;
  if (!head) throw new Error("The tenant has no audit ledger");
  return head;
}

export type Entry = { acting: Acting; event: NewEvent };

/** An event in its final form: these bytes are what is signed, served and hashed, in every later release. */
function rowOf({ acting, event }: Entry, sequence: bigint, eventTime: Date): Prisma.AuditEventCreateManyInput {
  const { name, target, app, details, reason } = event;
  const { tenantId, actor, origin, keyring } = acting;
  const { eventType, action, outcome, targetType } = EVENT_KINDS[name];
  const id = randomUUID();
  const tags = [name.slice(0, name.indexOf(".")), ...(app ? [`app:${app.name}`] : [])];
  const content = canonicalize({ ...details, ...(app && { app_id: app.id }) });

  const canonical =
    canonicalize({
      id,
      typeURI: CADF_EVENT,
      schemaVersion: SCHEMA_VERSION,
      keyId: keyring.events.id,
      sequence: Number(sequence),
      eventTime: eventTime.toISOString(),
      createdAt: eventTime.toISOString(),
      eventName: name,
      eventType,
      action,
      outcome,
      initiator: {
        id: actor.id,
        typeURI: actor.type,
        name: actor.email ?? actor.name,
        host: origin?.address ?? undefined,
      },
      target: { id: target.id, typeURI: targetType, name: target.name },
      observer: { id: tenantId, typeURI: "system", name: "Gatebook" },
      reason: reason && { reasonCode: reason.code, reasonType: "gatebook", message: reason.message },
      attachments: [{ name: "details", contentType: "application/json", content }],
      tags,
      requestMethod: origin?.method,
      requestPath: origin?.path,
      requestIP: origin?.address ?? undefined,
      userAgent: origin?.userAgent ?? undefined,
      duration: origin && Math.round(performance.now() - origin.startedAt),
    }) ?? "";

  return {
    tenantId,
    sequence,
    id,
    canonical,
    signature: hmac(keyring.events.bytes, canonical),
    keyId: keyring.events.id,
    schemaVersion: SCHEMA_VERSION,
    eventTime,
    eventName: name,
    eventType,
    action,
    outcome,
    initiatorId: actor.id,
    initiatorType: actor.type,
    targetId: target.id,
    targetType,
    appId: app?.id,
    requestMethod: origin?.method,
    requestPath: origin?.path,
    requestIp: origin?.address,
    tags,
  };
}

/** Appends events of one tenant. Call it last in the transaction that makes the change, because it locks the ledger. */
export async function appendEvents(tx: Transaction, entries: Entry[]): Promise<void> {
  if (!entries[0]) return;
  const { size, last_time: eventTime } = await advanceLedger(tx, entries[0].acting, entries.length);
  const first = size - BigInt(entries.length - 1);
  await tx.auditEvent.createMany({
    data: entries.map((entry, index) => rowOf(entry, first + BigInt(index), eventTime)),
  });
}

export function appendEvent(tx: Transaction, acting: Acting, event: NewEvent): Promise<void> {
  return appendEvents(tx, [{ acting, event }]);
}
