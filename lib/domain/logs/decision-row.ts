import { escapeFormula } from "@/lib/domain/csv";

export const DECISION_COLUMNS = [
  "id",
  "timestamp",
  "intent_type",
  "service",
  "action",
  "decision",
  "reason",
  "cost_usd",
  "policy_version_hash",
  "intent_hash",
  "permit_hash",
  "merkle_root",
];

export type Decision = {
  entry: number;
  time: number;
  provider_id: string | null;
  action: string;
  blocked: boolean;
  error_message: string | null;
  cost: number | null;
  policy_hash: string;
  intent_hash: string;
};

/** The first eleven cells of a request's CSV row. They are its leaf in the ledger, so this must never change. */
export function decisionCells({
  entry,
  time,
  provider_id: service,
  action,
  blocked,
  error_message: reason,
  cost,
  policy_hash: policy,
  intent_hash: intent,
}: Decision): string[] {
  const texts = [service ?? "", action, blocked ? "denied" : "approved", blocked ? (reason ?? "") : ""].map(
    escapeFormula,
  );
  return [String(entry), String(time), "api_call", ...texts, cost?.toFixed(8) ?? "", policy, intent, ""];
}

/** For a list of strings, this is the RFC 8785 form. */
export function decisionLeaf(cells: string[]): string {
  return JSON.stringify(cells);
}
