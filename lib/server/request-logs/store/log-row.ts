import { createKeccak } from "hash-wasm";
import type { Decision } from "@/lib/domain/logs/decision-row";
import { writeJson } from "@/lib/domain/logs/exact-json";
import { FIELD_NAMES, fieldValues, metadataTexts, type FieldName, type FieldValue } from "@/lib/domain/logs/fields";
import type { LogRecord } from "@/lib/domain/logs/record";
import { canonicalJson } from "@/lib/proof/canonical-json";

const keccak = await createKeccak(256);

export function keccak256(text: string): string {
  return keccak.init().update(text).digest();
}

/** The fields that are columns of their own, because lists show them, sort by them or add them up. The rest share one. */
export const FIELD_COLUMNS: FieldName[] = [
  "unique_id",
  "environment",
  "config_version",
  "model",
  "provider_id",
  "status",
  "status_code",
  "blocked",
  "error_message",
  "cost",
  "latency",
  "total_request_tokens",
];
export const OTHER_FIELDS = FIELD_NAMES.filter((name) => !FIELD_COLUMNS.includes(name));

/** All that follows from a record alone. Verification derives it again, so this must stay the same for old rows. */
export type Derived = Omit<Decision, "entry" | "policy_hash"> & {
  unique_id: string;
  environment: string;
  status: string;
  config_version: number | null;
  latency: number | null;
  fields: Record<string, FieldValue>;
  metadata: Record<string, string>;
  record: string;
} & Record<string, unknown>;

export function derive(record: LogRecord, text = writeJson(record, canonicalJson)): Derived {
  const values = fieldValues(record);
  const { timestamp, method, endpoint } = record.request;
  const fields: Record<string, FieldValue> = {};
  for (const name of OTHER_FIELDS) if (values[name] !== null) fields[name] = values[name];
  const row: Record<string, unknown> = {
    time: Date.parse(timestamp),
    action: `${method} ${endpoint}`.trim(),
    fields,
    metadata: metadataTexts(record),
    intent_hash: keccak256(text),
    record: text,
  };
  for (const name of FIELD_COLUMNS) row[name] = values[name];
  return row as Derived;
}
