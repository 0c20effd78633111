import type { SealedValue } from "@/lib/contracts/apps";
import type { ChangeRequest } from "@/lib/contracts/change-requests";
import type { Actor } from "@/lib/domain/access/principal";

export function plural(count: number, noun: string, many = `${noun}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : many}`;
}

/** `partial_redact` as "Partial redact". */
export function sentenceCase(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export function actorName({ type, name, email }: Actor): string {
  if (type === "policy") return `Policy ${name}`;
  return email ?? (type === "api_key" ? `${name} (API key)` : name);
}

/** "a, b and c". */
export function listed(names: string[], word: "and" | "or" = "and"): string {
  return new Intl.ListFormat("en-GB", { type: word === "and" ? "conjunction" : "disjunction" }).format(names);
}

/** `conflicts` are the paths at which it would not merge, if that has been tried. */
export function fateIfOvertaken(
  { follow_live: follows, approvals, status }: ChangeRequest,
  conflicts?: string[],
): string {
  if (conflicts?.length)
    return `It conflicts at ${conflicts[0] || "the whole file"}, which its requester will have to settle.`;
  const merging = `It will be merged onto the new version${conflicts ? "" : " if it can be"}`;
  const fate = follows ? merging : "It will have to be resubmitted";
  if (status === "scheduled") return `${fate}, and has to be approved again.`;
  return approvals.length > 0 ? `${fate}, and loses ${plural(approvals.length, "approval")}.` : `${fate}.`;
}

export const SEALING_REASONS: Record<SealedValue["reason"], string> = {
  name: "named like a secret",
  place: "where this gateway keeps keys",
  context: "stands where credentials do",
  shape: "looks like a key",
  url: "credential in an address",
  text: "credential in text",
  rule: "on the app's always-secret list",
};
