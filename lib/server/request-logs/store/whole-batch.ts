// Imported by worker threads, so it loads no driver.
import { LOG_FIELDS } from "@/lib/domain/logs/fields";
import { unpackRows, type Layout } from "@/lib/server/platform/db/unpack-rows";
import { FIELD_COLUMNS } from "./log-row";
import type { WholeRow } from "./log-store";

/** Rows on their way to another thread. Postgres's travel as COPY sent them, which costs a third as much. */
export type WholeBatch = { rows: WholeRow[] } | { packed: Uint8Array<ArrayBuffer> };

const TYPES = { text: "text", number: "float8", boolean: "bool", time: "float8" } as const;

export const WHOLE_LAYOUT: Layout = {
  ...Object.fromEntries(FIELD_COLUMNS.map((name) => [name, TYPES[LOG_FIELDS[name].type]])),
  action: "text",
  policy_hash: "text",
  intent_hash: "text",
  record: "text",
  time: "float8",
  entry: "float8",
  fields_text: "text",
  metadata_text: "text",
};

export function rowsOf(batch: WholeBatch): Iterable<WholeRow> {
  return "rows" in batch ? batch.rows : (unpackRows(batch.packed, WHOLE_LAYOUT) as Iterable<WholeRow>);
}
