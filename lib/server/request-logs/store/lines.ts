import { LRUCache } from "lru-cache";
import { logsOf, type Stores } from "./choose-store";
import { LineWriter, type LineLabels, type Lines } from "./line-writer";
import type { RowRange, Scope } from "./log-store";

/** A query's lines wait in memory if the reader is slow. They are passed on in pieces while it runs. */
const QUERY = { firstRows: 100, maxRows: 10_000, bytes: 8 * 2 ** 20 };

/** How many of a tenant's lines last fitted in a query. A store that had to add up their sizes would be much slower. */
const rowsThatFit = new LRUCache<string, number>({ max: 1000 });

/** Oldest first, by queries that are bounded in rows and in bytes and that run to their end, so a reader holds no connection. */
export async function* readLines(
  stores: Stores,
  scope: Scope,
  range: RowRange,
  labels: LineLabels,
  maxRows = Infinity,
): AsyncGenerator<Lines, void> {
  let [after, hasMore] = [range.after, range.entriesUpTo > (range.entriesAfter ?? 0)];
  for (let left = maxRows; hasMore && left > 0;) {
    const rows = Math.min(left, rowsThatFit.get(scope.tenantId) ?? QUERY.firstRows);
    const writer = new LineWriter(labels, { rows, bytes: QUERY.bytes });
    // One row more tells whether the range goes on.
    logsOf(stores)
      .records(scope, { ...range, after }, rows + 1, (row) => writer.add(row))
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
