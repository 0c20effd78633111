import {
  compareKeys,
  MAX_SAMPLED,
  MAX_VALUES_IN_USE,
  type Key,
  type LogReader,
  type RecordSink,
  type Scope,
  type Sort,
  type SortedLog,
} from "./log-store";

/** The most that is held of one store's records at a time. */
const MAX_HELD_BYTES = 4 * 2 ** 20;

class HeldRecords implements RecordSink {
  readonly rows: [key: Key, appId: string, record: Buffer][] = [];
  isCut = false;
  private bytes = 0;

  add(key: Key, appId: string, record: Buffer): void {
    if ((this.isCut = this.bytes > MAX_HELD_BYTES)) return;
    this.bytes += record.length;
    this.rows.push([key, appId, Buffer.from(record)]);
  }
}

function inOrder({ isDescending }: Sort): (one: SortedLog, other: SortedLog) => number {
  return (one, other) =>
    Number(one.sort_value === null) - Number(other.sort_value === null) ||
    ((one.sort_value ?? 0) - (other.sort_value ?? 0) || compareKeys(one, other)) * (isDescending ? -1 : 1);
}

/** Of two rows that are each `half` further on, the earlier one is surely before the page, so a deep page takes few reads. */
async function mergePage(
  stores: LogReader[],
  scope: Scope,
  sort: Sort,
  offset: number,
  limit: number,
): Promise<SortedLog[]> {
  const sides = stores.map((store) => ({ store, skipped: 0 }));
  let left = offset;
  while (left > limit) {
    const half = Math.floor(left / 2);
    const probes = await Promise.all(
      sides.map(async (side) =>
        (await side.store.page(scope, sort, side.skipped + half - 1, 1)).map((row) => ({ side, row })),
      ),
    );
    const [earlier] = probes.flat().sort((one, other) => inOrder(sort)(one.row, other.row));
    if (!earlier) return [];
    earlier.side.skipped += half;
    left -= half;
  }
  const pages = await Promise.all(sides.map(({ store, skipped }) => store.page(scope, sort, skipped, left + limit)));
  return pages
    .flat()
    .sort(inOrder(sort))
    .slice(left, left + limit);
}

/** Answers from two stores that have no row in common, as Postgres and ClickHouse are until everything has been moved. */
export function bothReader(...stores: [LogReader, LogReader]): LogReader {
  const each = <Result>(read: (store: LogReader) => Promise<Result>): Promise<Result[]> =>
    Promise.all(stores.map(read));
  async function merge<Row>(
    read: (store: LogReader) => Promise<Row[]>,
    compare: (one: Row, other: Row) => number,
    limit?: number,
  ): Promise<Row[]> {
    return (await each(read)).flat().sort(compare).slice(0, limit);
  }
  return {
    async count(scope, maxRows) {
      const [one = 0, other = 0] = await each((store) => store.count(scope, maxRows));
      return Math.min(one + other, maxRows ?? Infinity);
    },
    page: (...given) => mergePage(stores, ...given),
    summaries: (scope, before, limit) =>
      merge(
        (store) => store.summaries(scope, before, limit),
        (one, other) => compareKeys(other, one),
        limit,
      ),
    entry: async (...given) => (await each((store) => store.entry(...given))).find(Boolean),
    decisions: (scope, below, limit) =>
      merge(
        (store) => store.decisions(scope, below, limit),
        (one, other) => other.entry - one.entry,
        limit,
      ),
    async records(scope, range, limit, open) {
      const sink = open();
      for (let after = range.after, left = limit; ;) {
        const held = await each((store) => store.records(scope, { ...range, after }, left, () => new HeldRecords()));
        // Beyond the point where one store's rows were cut off, the order is not known yet.
        const [end] = held.flatMap(({ isCut, rows }) => (isCut && rows.at(-1)?.[0]) || []).sort(compareKeys);
        const known = held.flatMap(({ rows }) => rows).filter(([key]) => !end || compareKeys(key, end) <= 0);
        for (const row of known.sort(([one], [other]) => compareKeys(one, other)).slice(0, left)) sink.add(...row);
        [after, left] = [end, left - known.length];
        if (!end || left <= 0) return sink;
      }
    },
    sumsByStep: async (...given) => (await each((store) => store.sumsByStep(...given))).flat(),
    attempts: (scope, version, end) =>
      merge(
        (store) => store.attempts(scope, version, end),
        ([one], [other]) => (end === "first" ? one - other : other - one),
        MAX_SAMPLED,
      ),
    async valuesInUse(...given) {
      const found = new Map<string, string[]>();
      for (const [name, values] of (await each((store) => store.valuesInUse(...given))).flatMap((map) => [...map])) {
        const all = [...new Set([...(found.get(name) ?? []), ...values])];
        all.sort((one, other) => Buffer.compare(Buffer.from(one), Buffer.from(other)));
        found.set(name, all.slice(0, MAX_VALUES_IN_USE));
      }
      return found;
    },
    whole: (...given) =>
      merge(
        (store) => store.whole(...given),
        (one, other) => one.entry - other.entry,
      ),
    async entryRange(scope) {
      const ends = (await each((store) => store.entryRange(scope))).flatMap(({ lowest, highest }) =>
        lowest === null || highest === null ? [] : [lowest, highest],
      );
      return ends.length > 0
        ? { lowest: Math.min(...ends), highest: Math.max(...ends) }
        : { lowest: null, highest: null };
    },
  };
}
