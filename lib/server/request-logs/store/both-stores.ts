import {
  compareKeys,
  MAX_SAMPLED,
  MAX_VALUES_IN_USE,
  viewOf,
  type LogReader,
  type Scope,
  type Sort,
  type SortedLog,
  type StoredLog,
  type TakeRecord,
} from "./log-store";

/** The most that is held of one store's records at a time. */
const MAX_HELD_BYTES = 4 * 2 ** 20;

type Held = { rows: StoredLog[]; isCut: boolean };
type Each = <Result>(read: (store: LogReader, index: number) => Promise<Result>) => Promise<Result[]>;

async function hold(read: (take: TakeRecord) => Promise<unknown>): Promise<Held> {
  const held: Held = { rows: [], isCut: false };
  let size = 0;
  await read(({ time, entry, appId, bytes, idStart, idEnd, start, end }) => {
    if ((held.isCut = size > MAX_HELD_BYTES)) return;
    size += end - start;
    const [id, record] = [bytes.toString("utf8", idStart, idEnd), bytes.toString("utf8", start, end)];
    held.rows.push({ time, entry, unique_id: id, app_id: appId, record });
  });
  return held;
}

function inOrder({ isDescending }: Sort): (one: SortedLog, other: SortedLog) => number {
  return (one, other) =>
    Number(one.sort_value === null) - Number(other.sort_value === null) ||
    ((one.sort_value ?? 0) - (other.sort_value ?? 0) || compareKeys(one, other)) * (isDescending ? -1 : 1);
}

/** Of two rows that are each `half` further on, the earlier one is surely before the page, so a deep page takes few reads. */
async function mergePage(each: Each, scope: Scope, sort: Sort, offset: number, limit: number): Promise<SortedLog[]> {
  const skipped: number[] = [];
  let left = offset;
  while (left > limit) {
    const half = Math.floor(left / 2);
    const probes = await each(async (store, index) =>
      (await store.page(scope, sort, (skipped[index] ?? 0) + half - 1, 1)).map((row) => ({ index, row })),
    );
    const [earlier] = probes.flat().sort((one, other) => inOrder(sort)(one.row, other.row));
    if (!earlier) return [];
    skipped[earlier.index] = (skipped[earlier.index] ?? 0) + half;
    left -= half;
  }
  const pages = await each((store, index) => store.page(scope, sort, skipped[index] ?? 0, left + limit));
  return pages
    .flat()
    .sort(inOrder(sort))
    .slice(left, left + limit);
}

/**
 * Answers from two stores that have no row in common, as Postgres and ClickHouse are until everything has been moved.
 * `confirm` runs after each read and before its rows are used, and throws if rows have changed stores meanwhile.
 */
export function bothReader(stores: [LogReader, LogReader], confirm: () => Promise<void>): LogReader {
  const each: Each = async (read) => {
    const results = await Promise.all(stores.map(read));
    await confirm();
    return results;
  };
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
    page: (...given) => mergePage(each, ...given),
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
    async records(scope, range, limit, take) {
      const held = await each((store) => hold((keep) => store.records(scope, range, limit, keep)));
      // Beyond the point where one store's rows were cut off, the order is not known yet.
      const [end] = held.flatMap(({ isCut, rows }) => (isCut && rows.at(-1)) || []).sort(compareKeys);
      const known = held.flatMap(({ rows }) => rows).filter((key) => !end || compareKeys(key, end) <= 0);
      for (const row of known.sort(compareKeys).slice(0, limit)) take(viewOf(row));
      return end !== undefined;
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
