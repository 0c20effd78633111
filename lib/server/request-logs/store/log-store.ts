import type { LogSummary } from "@/lib/contracts/logs";
import type { Attempt } from "@/lib/domain/logs/attempts";
import type { Decision } from "@/lib/domain/logs/decision-row";
import type { FieldName } from "@/lib/domain/logs/fields";
import type { Filter } from "@/lib/domain/logs/filters";
import type { Usage } from "@/lib/domain/logs/usage";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Derived } from "./log-row";
import type { ShownColumns } from "./shown-columns";

/** Which of a tenant's requests a query is about. Both times are inclusive, and every filter has to match. */
export type Scope = { tenantId: string; appIds?: string[]; from?: Date; to?: Date; filters?: Filter[] };

/** A row's place in the order of time, request id and number. Ids are ordered by their UTF-8. */
export type Key = { time: number; unique_id: string; entry: number };
export type StoredLog = Key & { app_id: string; record: string };
export type Summary = Key & Omit<LogSummary, "app" | "timestamp"> & { app_id: string };

/** `field` is one that holds numbers. Without it, the order is that of the keys. */
export type Sort = { field?: FieldName; isDescending: boolean };
export type SortedLog = StoredLog & { sort_value: number | null };

export type RowRange = { after?: Key; upTo?: Key; entriesAfter?: number; entriesUpTo: number };
/** A stored request, with the places of its id and its record in `bytes`. It is all reused after `TakeRecord` returns. */
export type RecordView = Record<"time" | "entry" | "idStart" | "idEnd" | "start" | "end", number> & {
  appId: string;
  bytes: Buffer;
};
export type TakeRecord = (row: RecordView) => void;

/** `step` counts from 1, for the time between the first two edges. `latency` is the sum over `timed` requests. */
export type StepSums = Record<"step" | "requests" | "errors" | "blocks" | "timed" | "latency" | "cost", number>;

/** Every column, for verification. JSON comes as text, because Prisma gives some names in it a meaning of its own. */
export type WholeRow = Derived & {
  entry: number;
  policy_hash: string;
  fields_text: string;
  metadata_text: string;
  shown?: ShownColumns;
};
export type EntryRange = { lowest: number | null; highest: number | null };

export const MAX_SAMPLED = 20_000;
export const MAX_VALUES_IN_USE = 200;
export const SUMMARY_ERROR_LENGTH = 200;

/** All that is ever asked of stored requests. Postgres and ClickHouse give the same answers. */
export type LogReader = {
  count: (scope: Scope, maxRows?: number) => Promise<number>;
  /** Rows without a value for the sorted field come last either way. */
  page: (scope: Scope, sort: Sort, offset: number, limit: number) => Promise<SortedLog[]>;
  /** Newest first. */
  summaries: (scope: Scope, before: Key | undefined, limit: number) => Promise<Summary[]>;
  entry: (scope: Scope, entry: number) => Promise<StoredLog | undefined>;
  /** Highest number first. */
  decisions: (scope: Scope, below: number, limit: number) => Promise<Decision[]>;
  /** Oldest first, as they come. It resolves to true if it stopped early, and the rest has to be asked for again. */
  records: (scope: Scope, range: RowRange, limit: number, take: TakeRecord) => Promise<boolean>;
  /** The edges cover the scope's period. */
  sumsByStep: (scope: Scope, edges: Date[]) => Promise<StepSums[]>;
  /** The first or the last MAX_SAMPLED production calls to models under a version, in no order. */
  attempts: (scope: Scope, version: number, end: "first" | "last") => Promise<Attempt[]>;
  /** What occurs among the newest requests: the values of some fields, and under "metadata" the names of custom fields. */
  valuesInUse: (scope: Scope, fields: FieldName[]) => Promise<Map<string, string[]>>;
  /** Lowest number first. */
  whole: (scope: Scope, first: number, last: number) => Promise<WholeRow[]>;
  entryRange: (scope: Scope) => Promise<EntryRange>;
};

/** What the ledger and the totals need of a request. `encoded` is all that follows from its record, in its store's own form. */
export type NewRow = Omit<Decision, "entry"> &
  Pick<Derived, "unique_id" | "environment" | "status" | "config_version" | "latency"> & {
    app_id: string;
    usage?: Usage;
    encoded: Uint8Array;
  };
export type NumberedRow = NewRow & { entry: number };

/** One tenant's way into a store, inside the transaction that holds the lock of its requests ledger. */
export type LogWriter = {
  /** Those of these different rows that were not stored before. All of them then have to be inserted. */
  onlyNew: (rows: NewRow[]) => Promise<NewRow[]>;
  /** The rows count as stored if the transaction commits, and never otherwise. */
  insert: (rows: NumberedRow[]) => Promise<void>;
};

export type WriteWork<Result> = (tx: Transaction, openWriter: () => Promise<LogWriter>) => Promise<Result>;

export function compareKeys(one: Key, other: Key): number {
  return (
    one.time - other.time ||
    Buffer.compare(Buffer.from(one.unique_id), Buffer.from(other.unique_id)) ||
    one.entry - other.entry
  );
}

/** What a request and its duplicate have in common. */
export function identityOf(row: Pick<NewRow, "app_id" | "time" | "unique_id">): string {
  return `${row.app_id} ${row.time} ${row.unique_id}`;
}

export function viewOf({ time, entry, unique_id: id, app_id: appId, record }: StoredLog): RecordView {
  const [bytes, idEnd] = [Buffer.from(id + record), Buffer.byteLength(id)];
  return { time, entry, appId, bytes, idStart: 0, idEnd, start: idEnd, end: bytes.length };
}
