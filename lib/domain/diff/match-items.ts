import { groupBy } from "@/lib/domain/collections";
import { isUnordered, type DocumentFormat } from "@/lib/domain/document/format";
import type { PathWriter } from "@/lib/domain/document/paths";
import { entryName, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import type { ContentIds } from "./content-ids";

/** For each item of the new list, the index of the old item that it continues. */
export type Matches = (number | undefined)[];

type Key = (item: Node) => string | number | undefined;

/** Comparing every leftover with every other is quadratic, so it is done only for this many pairs. */
const MAX_COMPARISONS = 2500;

class Matching {
  readonly oldIndexOf: Matches;
  private readonly taken = new Set<number>();

  constructor(
    readonly before: Node[],
    readonly after: Node[],
  ) {
    this.oldIndexOf = after.map(() => undefined);
  }

  pair(oldIndex: number, newIndex: number): void {
    this.oldIndexOf[newIndex] = oldIndex;
    this.taken.add(oldIndex);
  }

  isFree(oldIndex: number, newIndex: number): boolean {
    return !this.taken.has(oldIndex) && this.oldIndexOf[newIndex] === undefined;
  }

  oldLeftovers(): [number, Node][] {
    return [...this.before.entries()].filter(([index]) => !this.taken.has(index));
  }

  newLeftovers(): [number, Node][] {
    return [...this.after.entries()].filter(([index]) => this.oldIndexOf[index] === undefined);
  }

  /** Pairs leftovers that have the same key, in their order. */
  pairBy(key: Key): void {
    const waiting = groupBy(this.oldLeftovers().reverse(), ([, item]) => key(item));
    waiting.delete(undefined);
    for (const [index, item] of this.newLeftovers()) {
      const [oldIndex] = waiting.get(key(item))?.pop() ?? [];
      if (oldIndex !== undefined) this.pair(oldIndex, index);
    }
  }
}

/** Unchanged ends come first, so that removing one of several equal items does not look like a move. */
function pairUnchangedEnds(matching: Matching, ids: ContentIds): void {
  const { before, after } = matching;
  const pairIfEqual = (oldIndex: number, newIndex: number): boolean => {
    const [old, next] = [before[oldIndex], after[newIndex]];
    if (!old || !next || !matching.isFree(oldIndex, newIndex) || ids.of(old) !== ids.of(next)) return false;
    matching.pair(oldIndex, newIndex);
    return true;
  };
  for (let index = 0; pairIfEqual(index, index);) index += 1;
  for (let back = 1; pairIfEqual(before.length - back, after.length - back);) back += 1;
}

function pairMostAlike(matching: Matching, ids: ContentIds, isNameless: (item: Node) => boolean): void {
  const indexFields = ([index, item]: [number, Node]): { index: number; fields: Set<string> }[] =>
    item.kind === "map" && isNameless(item)
      ? [{ index, fields: new Set(item.entries.map((entry) => `${ids.of(entry.value)} ${entryName(entry)}`)) }]
      : [];
  const [olds, news] = [matching.oldLeftovers().flatMap(indexFields), matching.newLeftovers().flatMap(indexFields)];
  if (olds.length * news.length > MAX_COMPARISONS) return;
  const candidates = olds.flatMap((old) =>
    news.map((next) => ({
      old: old.index,
      next: next.index,
      shared:
        [...next.fields].filter((field) => old.fields.has(field)).length / Math.max(old.fields.size, next.fields.size),
    })),
  );
  for (const { old, next, shared } of candidates.sort((left, right) => right.shared - left.shared)) {
    if (shared >= 0.5 && matching.isFree(old, next)) matching.pair(old, next);
  }
}

/** A nameless item that stands where a nameless one stood is that item, edited. */
function pairByPosition(matching: Matching, isNameless: (item: Node) => boolean): void {
  let oldIndex = 0;
  matching.after.forEach((item, newIndex) => {
    const old = matching.before[oldIndex];
    if (old && matching.isFree(oldIndex, newIndex) && isNameless(old) && isNameless(item))
      matching.pair(oldIndex, newIndex);
    oldIndex = (matching.oldIndexOf[newIndex] ?? oldIndex - 1) + 1;
  });
}

/** Returns the function that matches the items of two lists at `location`, from the surest evidence to the weakest. */
export function itemMatcher(
  format: DocumentFormat,
  paths: PathWriter,
  ids: ContentIds,
): (before: Node[], after: Node[], location: Location) => Matches {
  const { stableId, likeness } = format;
  const identity = (item: Node): string | undefined => paths.identityOf(item);
  const isNameless = (item: Node): boolean => identity(item) === undefined;
  return (before, after, location) => {
    const matching = new Matching(before, after);
    pairUnchangedEnds(matching, ids);
    matching.pairBy((item) => ids.of(item));
    if (stableId) matching.pairBy(stableId);
    if (likeness) matching.pairBy((item) => likeness(item) && JSON.stringify([identity(item), likeness(item)]));
    matching.pairBy(identity);
    pairMostAlike(matching, ids, isNameless);
    if (!isUnordered(location, format)) pairByPosition(matching, isNameless);
    return matching.oldIndexOf;
  };
}
