import type { AuditEvent } from "@/lib/contracts/events";
import type { PolicyRecord } from "@/lib/domain/policies/policy";
import { parseDetails } from "@/lib/proof/records";

/** Folded here and not in Postgres, whose idea of case depends on the database's locale. */
export function foldCase(text: string): string {
  return text.toLowerCase().replaceAll("ς", "σ");
}

function valuesIn(value: unknown): string[] {
  if (typeof value === "object" && value !== null) return Object.values(value).flatMap(valuesIn);
  return typeof value === "string" ? [value] : [];
}

/** The copies of an event's fields that filters use. Verification derives them again, so this must stay the same for old events. */
export function filterColumns(event: AuditEvent): Record<string, string | string[] | null> {
  const {
    id,
    eventName,
    eventType,
    action,
    outcome,
    initiator,
    target,
    reason,
    tags,
    requestMethod,
    requestPath,
    requestIP,
    userAgent,
  } = event;
  const details = parseDetails(event);
  const searched = [
    id,
    eventName,
    eventType,
    action,
    outcome,
    initiator,
    // Gatebook's own host is in nearly every event, so a search for a part of it would find them all.
    target.host === event.observer.host ? { ...target, host: null } : target,
    reason?.reasonCode,
    reason?.message,
    tags,
    requestMethod,
    requestPath,
    requestIP,
    userAgent,
    // Every policy judges every version, so a search for one finds only those that it applied to.
    { ...details, policies: (details.policies as PolicyRecord | undefined)?.matched },
  ];
  return {
    id,
    key_id: event.keyId,
    event_name: eventName,
    event_type: eventType,
    action,
    outcome,
    initiator_id: initiator.id,
    initiator_type: initiator.typeURI,
    target_id: target.id,
    target_type: target.typeURI,
    app_id: typeof details.app_id === "string" ? details.app_id : null,
    request_method: requestMethod ?? null,
    request_path: requestPath ?? null,
    request_ip: requestIP ?? null,
    tags,
    search_text: foldCase([...new Set(valuesIn(searched))].sort().join("\n")).replace(/\0|\p{Cs}/gu, "\uFFFD"),
  };
}
