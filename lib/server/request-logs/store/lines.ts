import { LRUCache } from "lru-cache";
import { RECORD_TYPE } from "@/lib/domain/logs/record";
import { logsOf, type Stores } from "./choose-store";
import type { Key, RecordSink, RowRange, Scope } from "./log-store";

const BATCH = { firstRows: 100, maxRows: 10_000, bytes: 4 * 2 ** 20 };
const LINE_FEED = 10;
const HEAD = `{"type":"${RECORD_TYPE}","schema_version":"v1",`;

/** `names` are the apps' by id. With `cursorStart`, each line has a cursor: that, and then the row's key as `keyText` writes it. */
export type LineLabels = { names: Map<string, string>; cursorStart?: string };
/** `hasMore` says whether the range goes on after these. */
export type Lines = { bytes: Buffer; count: number; last: Key; hasMore: boolean };

/** How many of a tenant's lines last fitted in a batch. A store that had to add up sizes itself would be much slower. */
const rowsThatFit = new LRUCache<string, number>({ max: 1000 });

export function keyText({ time, entry, unique_id: id }: Key): string {
  return `${time}.${entry}.${Buffer.from(id).toString("hex")}`;
}

/** Stored records as events of the export format. A record's opening brace gives way to the fields that come before its own. */
class LineWriter implements RecordSink {
  private bytes = Buffer.allocUnsafe(BATCH.bytes);
  private length = 0;
  private count = 0;
  private last?: Key;
  private hasMore = false;

  constructor(
    private readonly apps: Map<string, string>,
    private readonly cursorStart: string | undefined,
    private readonly maxRows: number,
  ) {}

  add(key: Key, appId: string, record: Buffer): void {
    if ((this.hasMore ||= this.count === this.maxRows)) return;
    const cursor = this.cursorStart === undefined ? "" : `"cursor":"${this.cursorStart}${keyText(key)}",`;
    const head = HEAD + cursor + (this.apps.get(appId) ?? "");
    const needed = this.length + 3 * head.length + record.length;
    if (needed > this.bytes.length) {
      if ((this.hasMore = this.count > 0)) return;
      this.bytes = Buffer.allocUnsafe(needed);
    }
    this.length += this.bytes.write(head, this.length);
    this.length += record.copy(this.bytes, this.length, 1);
    this.bytes[this.length++] = LINE_FEED;
    this.count += 1;
    this.last = key;
  }

  end(): Lines | undefined {
    const { count, last, hasMore } = this;
    return last && { bytes: this.bytes.subarray(0, this.length), count, last, hasMore };
  }
}

/** Oldest first, in batches that are bounded in rows and in bytes. Each is a query of its own, so a reader holds nothing. */
export async function* readLines(
  stores: Stores,
  scope: Scope,
  range: RowRange,
  { names, cursorStart }: LineLabels,
  maxRows = Infinity,
): AsyncGenerator<Lines, void> {
  if (range.entriesUpTo <= (range.entriesAfter ?? 0)) return;
  const apps = new Map([...names].map(([id, name]) => [id, `"app":{"name":${JSON.stringify(name)}},`]));
  for (let after = range.after, left = maxRows; left > 0;) {
    const rows = Math.min(left, rowsThatFit.get(scope.tenantId) ?? BATCH.firstRows);
    const open = (): LineWriter => new LineWriter(apps, cursorStart, rows);
    // One row more tells whether another batch follows.
    const lines = (await logsOf(stores).records(scope, { ...range, after }, rows + 1, open)).end();
    if (!lines) return;
    const fitting = Math.ceil((0.85 * BATCH.bytes * lines.count) / lines.bytes.length);
    rowsThatFit.set(scope.tenantId, Math.min(fitting, BATCH.maxRows, Math.max(rows, 30 * lines.count)));
    yield lines;
    if (!lines.hasMore) return;
    after = lines.last;
    left -= lines.count;
  }
}
