import type { AuditEvent } from "@/lib/contracts/events";
import type { PolicyRecord } from "@/lib/domain/policies/policy";
import { parseDetails } from "@/lib/proof/records";

/** Folded here and not in Postgres, whose idea of case depends on the database's locale. */
export function foldCase(text: string): string {
  return text.toLowerCase().replaceAll("ς", "σ");
}

function collectTexts(value: unknown, texts: string[]): string[] {
  if (typeof value === "string") texts.push(value);
  else if (typeof value === "object" && value !== null)
    for (const inner of Array.isArray(value) ? value : Object.values(value)) collectTexts(inner, texts);
  return texts;
}

/** Each text once, in order, and without the characters that Postgres cannot store. */
function toSearchText(value: unknown): string {
  const texts = collectTexts(value, []).sort();
  const joined = texts.filter((text, index) => index === 0 || text !== texts[index - 1]).join("\n");
  return foldCase(joined).replaceAll("\0", "\uFFFD").toWellFormed();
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
    search_text: toSearchText(searched),
  };
}
