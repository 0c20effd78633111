import { setImmediate as nextTurn } from "node:timers/promises";

type Batch<Item, Result> = { items: Item[]; size: number; result: Promise<Result> };

/**
 * Lets callers with one key share a piece of work. A batch takes items only until it starts, so nobody gets a result that
 * was read before they asked. Batches of one key run in turn, and those who come meanwhile make up the next.
 */
export function inBatches<Item, Result>(
  work: (items: [Item, ...Item[]]) => Promise<Result>,
  maxSize = Infinity,
  sizeOf: (item: Item) => number = () => 1,
): (key: string, item: Item) => Promise<Result> {
  const filling = new Map<string, Batch<Item, Result>>();
  const latest = new Map<string, Promise<unknown>>();
  return (key, item) => {
    const open = filling.get(key);
    if (open && open.size + sizeOf(item) <= maxSize) {
      open.size += sizeOf(item);
      open.items.push(item);
      return open.result;
    }
    const items: [Item, ...Item[]] = [item];
    const result = Promise.all([latest.get(key), nextTurn()]).then(() => {
      if (filling.get(key)?.items === items) filling.delete(key);
      return work(items);
    });
    const settled: Promise<unknown> = result
      .catch(() => undefined)
      .then(() => latest.get(key) === settled && latest.delete(key));
    filling.set(key, { items, size: sizeOf(item), result });
    latest.set(key, settled);
    return result;
  };
}
