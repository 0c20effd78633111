import { randomUUID } from "node:crypto";
import canonicalize from "canonicalize";
import { max } from "date-fns";
import type { AuditEvent } from "@/lib/contracts/events";
import { EVENT_KINDS, type EventDetails, type EventName } from "@/lib/domain/audit-events";
import { canonicalJson } from "@/lib/proof/canonical-json";
import { leafHash } from "@/lib/proof/merkle";
import { readHead, storeGrowth, type LedgerId } from "@/lib/server/audit/ledger/tree-store";
import type { Acting } from "@/lib/server/context";
import { hmac } from "@/lib/server/platform/crypto/primitives";
import { prepared, type Transaction } from "@/lib/server/platform/db/database";
import { filterColumns } from "./event-columns";

const SCHEMA_VERSION = 1;
const MAX_HOST_LENGTH = 260;
const CADF_EVENT = "http://schemas.dmtf.org/cloud/audit/1.0/event";

export function auditLedger(tenantId: string): LedgerId {
  return { tenantId, name: "audit" };
}

export type Named = { id: string; name: string };
/** `host` is for a target that lives elsewhere. All others are at Gatebook's own. */
type Target = Named & { host?: string };
/** An event without a target is about its app. */
type Subject = { target: Target; app?: Named } | { target?: undefined; app: Named };

export type NewEvent = {
  [Name in EventName]: Subject & {
    name: Name;
    details: EventDetails[Name];
    reason?: { code: string; message: string };
  };
}[EventName];

export type Entry = { acting: Acting; event: NewEvent };

function buildEvent({ acting, event }: Entry, sequence: number, eventTime: string): AuditEvent {
  const { name, app, details, reason } = event;
  const target: Target = event.target ?? event.app;
  const { tenantId, actor, origin, keyring, settings } = acting;
  const { eventType, action, outcome, targetType } = EVENT_KINDS[name];
  const id = randomUUID();
  const address = settings?.publicUrl ?? origin?.baseUrl;
  const host = address ? new URL(address).host.slice(0, MAX_HOST_LENGTH) : undefined;
  const tags = [name.slice(0, name.indexOf(".")), ...(app ? [`app:${app.name}`] : [])];
  const content = canonicalize({ ...details, ...(app && { app_id: app.id }) }) ?? "";
  // The fields are in canonical order, which saves sorting them.
  return {
    action,
    attachments: [{ content, contentType: "application/json", name: "details" }],
    createdAt: eventTime,
    duration: origin && Math.round(performance.now() - origin.startedAt),
    eventName: name,
    eventTime,
    eventType,
    id,
    initiator: {
      host: origin?.address ?? undefined,
      id: actor.id,
      name: actor.email ?? actor.name,
      // The audit API has a fixed vocabulary, in which all that is Gatebook's own is the system.
      typeURI: actor.type === "user" || actor.type === "api_key" ? actor.type : "system",
    },
    keyId: keyring.events.id,
    observer: { host, id: tenantId, name: "Gatebook", typeURI: "system" },
    outcome,
    reason: reason && { message: reason.message, reasonCode: reason.code, reasonType: "gatebook" },
    requestIP: origin?.address ?? undefined,
    requestMethod: origin?.method,
    requestPath: origin?.path,
    schemaVersion: SCHEMA_VERSION,
    sequence,
    tags,
    target: { host: target.host ?? host, id: target.id, name: target.name, typeURI: targetType },
    typeURI: CADF_EVENT,
    userAgent: origin?.userAgent ?? undefined,
  };
}

/** These bytes are what is signed, served and hashed, in every later release. */
async function appendToLedger(tx: Transaction, entries: Entry[]): Promise<void> {
  if (!entries[0]) return;
  const { tenantId, keyring, now } = entries[0].acting;
  const ledger = auditLedger(tenantId);
  const { tree, lastTime } = await readHead(tx, ledger, "lock");
  const eventTime = max([lastTime, now()]);
  const timeText = eventTime.toISOString();
  const nodes: Buffer[] = [];
  const rows = entries.map((entry) => {
    const event = buildEvent(entry, tree.size + 1, timeText);
    const canonical = canonicalJson(event);
    nodes.push(...tree.append(leafHash(canonical)));
    return Object.assign(filterColumns(event), {
      tenant_id: tenantId,
      sequence: event.sequence,
      event_time: timeText,
      schema_version: SCHEMA_VERSION,
      canonical,
      signature: hmac(keyring.events.bytes, canonical),
    });
  });
  await tx.$executeRaw(prepared`
    WITH ${storeGrowth(ledger, { tree, lastTime: eventTime }, nodes)}
    INSERT INTO audit_events SELECT * FROM json_populate_recordset(NULL::audit_events, ${JSON.stringify(rows)}::json)`);
}

/** Locks each tenant's ledger until the transaction ends. Use cases leave this to `transact`. */
export async function appendEvents(tx: Transaction, entries: Entry[]): Promise<void> {
  for (const tenantId of [...new Set(entries.map(({ acting }) => acting.tenantId))].sort())
    await appendToLedger(
      tx,
      entries.filter(({ acting }) => acting.tenantId === tenantId),
    );
}
