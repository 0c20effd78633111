import { decisionCells, decisionLeaf } from "@/lib/domain/logs/decision-row";
import { readJson, writeJson } from "@/lib/domain/logs/exact-json";
import type { LogRecord } from "@/lib/domain/logs/record";
import { canonicalJson } from "@/lib/proof/canonical-json";
import { leafHash } from "@/lib/proof/merkle";
import { derive } from "@/lib/server/request-logs/store/log-row";
import type { WholeRow } from "@/lib/server/request-logs/store/log-store";
import { shownColumns } from "@/lib/server/request-logs/store/shown-columns";
import { rowsOf, type WholeBatch } from "@/lib/server/request-logs/store/whole-batch";

/** The numbers of all rows, and the leaves, end to end, of those before the first that differs from its record. */
export type ExaminedRequests = { entries: number[]; leaves: Uint8Array };

/**
 * The column has nested metadata as JSON with its fields in the order in which they were sent, and the record has them
 * sorted. So these texts are sorted too, provided that their order is all that sorting changes.
 */
function sortMetadata(column: Record<string, string>, { metadata }: LogRecord): Record<string, string> {
  return Object.fromEntries(
    Object.entries(column).map(([name, text]) => {
      if (typeof metadata.extra_data[name] !== "object") return [name, text];
      const value = readJson(text);
      const isAsWritten = writeJson(value) === text;
      return [name, isAsWritten ? writeJson(readJson(writeJson(value, canonicalJson))) : text];
    }),
  );
}

/** A column is a scalar or a flat object. Node's deep comparison would take several times as long. */
function isSame(stored: unknown, derived: unknown): boolean {
  if (typeof derived !== "object" || derived === null) return Object.is(stored, derived);
  if (typeof stored !== "object" || stored === null || Array.isArray(stored)) return false;
  const [one, other] = [stored, derived] as [Record<string, unknown>, Record<string, unknown>];
  const names = Object.keys(other);
  return Object.keys(one).length === names.length && names.every((name) => Object.is(one[name], other[name]));
}

function isTrueToItsRecord(row: WholeRow): boolean {
  try {
    const record = readJson(row.record) as LogRecord;
    if (row.shown && !isSame(row.shown, shownColumns(record, row.record))) return false;
    // The text need not be written anew: its hash is in the leaf.
    const derived = derive(record, row.record);
    const parsed: Record<string, unknown> = {
      fields: JSON.parse(row.fields_text),
      metadata: sortMetadata(JSON.parse(row.metadata_text) as Record<string, string>, record),
    };
    return Object.keys(derived).every((column) =>
      isSame(column in parsed ? parsed[column] : row[column], derived[column]),
    );
  } catch {
    return false;
  }
}

/** All that can be said of some request logs without the database or the logs before them. */
export function examineRequests(batch: WholeBatch): ExaminedRequests {
  const [entries, leaves]: [number[], Buffer[]] = [[], []];
  for (const row of rowsOf(batch)) {
    if (leaves.length === entries.length && isTrueToItsRecord(row))
      leaves.push(leafHash(decisionLeaf(decisionCells(row))));
    entries.push(row.entry);
  }
  return { entries, leaves: Buffer.concat(leaves) };
}
