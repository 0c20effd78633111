import { copyText, type Cell } from "@/lib/server/platform/db/copy-text";
import { FIELD_COLUMNS, type Derived } from "@/lib/server/request-logs/store/log-row";

const PLAIN_COLUMNS = [...FIELD_COLUMNS, "action", "intent_hash", "record"];
export const ENCODED_COLUMNS = ["ts", "fields", "metadata", ...PLAIN_COLUMNS];

/** The end of the row's line for COPY. */
export function encodeForPostgres(row: Derived, timestamp: string): Buffer {
  const cells: Cell[] = [timestamp, JSON.stringify(row.fields), JSON.stringify(row.metadata)];
  for (const name of PLAIN_COLUMNS) cells.push(row[name] as Cell);
  return Buffer.from(`${copyText(cells)}\n`);
}
