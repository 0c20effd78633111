import { Readable } from "node:stream";
import { LRUCache } from "lru-cache";
import { RECORD_TYPE } from "@/lib/domain/logs/record";
import { logsOf, type Stores } from "./choose-store";
import type { Key, RowRange, Scope } from "./log-store";

/** A query's lines wait in memory if the reader is slow. They are passed on in pieces while it runs. */
const QUERY = { firstRows: 100, maxRows: 10_000, bytes: 8 * 2 ** 20 };
const PIECE_BYTES = 2 ** 18;
const [LINE_FEED, COMMA] = [10, 44];
const HEAD = `{"type":"${RECORD_TYPE}","schema_version":"v1",`;

/** `names` are the apps' by id. With `cursorStart`, each line has a cursor: that, and then the row's key as `keyText` writes it. */
export type LineLabels = { names: Map<string, string>; cursorStart?: string };
/** `hasMore` says whether the range goes on after these. */
export type Lines = { bytes: Buffer; count: number; last: Key; hasMore: boolean };

/** How many of a tenant's lines last fitted in a query. A store that had to add up their sizes would be much slower. */
const rowsThatFit = new LRUCache<string, number>({ max: 1000 });

export function keyText({ time, entry, unique_id: id }: Key): string {
  return `${time}.${entry}.${Buffer.from(id).toString("hex")}`;
}

/** Stored records as events of the export format. A record's opening brace gives way to the fields that come before its own. */
class LineWriter {
  readonly pieces = new Readable({ objectMode: true, read: () => undefined });
  readonly total = { count: 0, bytes: 0 };
  private piece?: Omit<Lines, "hasMore">;
  private length = 0;
  private isFull = false;

  constructor(private readonly maxRows: number) {}

  add(key: Key, head: string, record: Buffer): void {
    if ((this.isFull = this.total.count === this.maxRows || this.total.bytes > QUERY.bytes)) return;
    const most = 3 * head.length + record.length;
    if (this.piece && this.length + most > this.piece.bytes.length) this.passOn(true);
    const piece = (this.piece ??= { bytes: Buffer.allocUnsafe(Math.max(most, PIECE_BYTES)), count: 0, last: key });
    const start = this.length;
    this.length += piece.bytes.write(head, this.length);
    // The whole record is copied, which needs no view of it, over the head's last byte.
    const comma = this.length - 1;
    piece.bytes.set(record, comma);
    piece.bytes[comma] = COMMA;
    this.length = piece.bytes.writeUInt8(LINE_FEED, comma + record.length);
    piece.count += 1;
    piece.last = key;
    this.total.count += 1;
    this.total.bytes += this.length - start;
  }

  end(isCut: boolean): void {
    this.passOn(isCut || this.isFull);
    this.pieces.push(null);
  }

  private passOn(hasMore: boolean): void {
    if (this.piece) this.pieces.push({ ...this.piece, bytes: this.piece.bytes.subarray(0, this.length), hasMore });
    [this.piece, this.length] = [undefined, 0];
  }
}

/** Oldest first, by queries that are bounded in rows and in bytes and that run to their end, so a reader holds no connection. */
export async function* readLines(
  stores: Stores,
  scope: Scope,
  range: RowRange,
  { names, cursorStart }: LineLabels,
  maxRows = Infinity,
): AsyncGenerator<Lines, void> {
  const apps = new Map([...names].map(([id, name]) => [id, `"app":{"name":${JSON.stringify(name)}},`]));
  let [after, hasMore] = [range.after, range.entriesUpTo > (range.entriesAfter ?? 0)];
  for (let left = maxRows; hasMore && left > 0;) {
    const rows = Math.min(left, rowsThatFit.get(scope.tenantId) ?? QUERY.firstRows);
    const writer = new LineWriter(rows);
    // One row more tells whether the range goes on.
    logsOf(stores)
      .records(scope, { ...range, after }, rows + 1, (key, appId, record) => {
        const cursor = cursorStart === undefined ? "" : `"cursor":"${cursorStart}${keyText(key)}",`;
        writer.add(key, HEAD + cursor + (apps.get(appId) ?? ""), record);
      })
      .then(
        (isCut) => writer.end(isCut),
        (error: Error) => writer.pieces.destroy(error),
      );
    hasMore = false;
    for await (const lines of writer.pieces as AsyncIterable<Lines>) {
      ({ last: after, hasMore } = lines);
      yield lines;
    }
    const { count, bytes } = writer.total;
    // A few small rows say little about the next thousands.
    const sure = Math.min(QUERY.maxRows, Math.max(rowsThatFit.get(scope.tenantId) ?? 0, 30 * count));
    if (count > 0) rowsThatFit.set(scope.tenantId, Math.min(sure, Math.ceil((0.9 * QUERY.bytes * count) / bytes)));
    left -= count;
  }
}
