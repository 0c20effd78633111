import { ContentIds } from "@/lib/domain/diff/content-ids";
import { itemMatcher } from "@/lib/domain/diff/match-items";
import { isUnordered, type DocumentFormat } from "@/lib/domain/document/format";
import { PathWriter } from "@/lib/domain/document/paths";
import { entryName, toJson, type Json, type ListNode, type MapNode, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";

export const SIDES = ["live", "proposed"] as const;
export type Side = (typeof SIDES)[number];
export type Resolutions = Readonly<Partial<Record<string, Side>>>;

/** A side is undefined where that side removed the field. */
export type Conflict = { path: string; live: Json | undefined; proposed: Json | undefined };

/** One value in the three versions. It is undefined in a version that lacks it. */
type Versions = { base?: Node; live?: Node; proposed?: Node };
/** One item of a list, and its index in each version that has it. */
type ListItem = Versions & { indexes: { base?: number; live?: number; proposed?: number } };

export const entriesByName = (node: Node | undefined): Map<string, MapNode["entries"][number]> =>
  new Map(node?.kind === "map" ? node.entries.map((entry) => [entryName(entry), entry]) : []);

/** A three-way merge of data. What both sides changed, and `resolutions` does not settle, ends up in `conflicts`. */
export class DataMerge {
  readonly conflicts: Conflict[] = [];
  private readonly ids = new ContentIds();
  private readonly paths: PathWriter;

  constructor(
    private readonly format: DocumentFormat,
    private readonly resolutions: Resolutions,
  ) {
    this.paths = new PathWriter(format.identify);
  }

  /** Returns undefined for a value that is removed. */
  merge(versions: Versions, place: Omit<Location, "node"> = {}): Node | undefined {
    const { base, live, proposed } = versions;
    if (this.isSame(base, proposed) || this.isSame(live, proposed)) return live;
    if (this.isSame(base, live)) return proposed;
    if (live?.kind === "map" && proposed?.kind === "map") return this.mergeMaps(versions, { ...place, node: live });
    if (live?.kind === "list" && proposed?.kind === "list")
      return this.mergeLists(base?.kind === "list" ? base.items : [], proposed, { ...place, node: live });
    const node = live ?? proposed;
    return node && this.resolveConflict({ ...place, node }, versions) === "proposed" ? proposed : live;
  }

  private isSame(one: Node | undefined, other: Node | undefined): boolean {
    return one && other ? this.ids.of(one) === this.ids.of(other) : one === other;
  }

  private resolveConflict(location: Location, { live, proposed }: Versions): Side | undefined {
    const path = this.paths.pathOf(location);
    const side = Object.hasOwn(this.resolutions, path) ? this.resolutions[path] : undefined;
    if (!side) this.conflicts.push({ path, live: live && toJson(live), proposed: proposed && toJson(proposed) });
    return side;
  }

  private mergeMaps(versions: Versions, location: Location<MapNode>): MapNode {
    const base = entriesByName(versions.base);
    const live = entriesByName(versions.live);
    const proposed = entriesByName(versions.proposed);
    const entries = [...new Map([...live, ...proposed])].flatMap(([name, { key }]) => {
      const field = { base: base.get(name)?.value, live: live.get(name)?.value, proposed: proposed.get(name)?.value };
      const value = this.merge(field, { parent: location, name });
      return value ? [{ key, value }] : [];
    });
    return { ...location.node, entries, overridden: [] };
  }

  /** Finds which items are the same in each version, puts them in one order, and merges each. */
  private mergeLists(base: Node[], proposedList: ListNode, location: Location<ListNode>): ListNode {
    const { live, proposed } = this.matchItems(base, proposedList.items, location);
    const orderFrom = this.chooseOrder({ live, proposed }, proposedList, location);
    const ordered = orderFrom === "proposed" ? interleave(proposed, live) : interleave(live, proposed);
    const items = ordered.flatMap((item) => {
      const parent = item.live ? location : { ...location, node: proposedList };
      return this.merge(item, { parent, index: item.indexes.live ?? item.indexes.proposed }) ?? [];
    });
    return { ...location.node, items };
  }

  /** The items of each side, in its order. An item that is on both sides is one object in both lists. */
  private matchItems(base: Node[], proposed: Node[], location: Location<ListNode>): Record<Side, ListItem[]> {
    const findBaseIndexes = itemMatcher(this.format, this.paths, this.ids);
    const baseItems = base.map((node, index): ListItem => ({ base: node, indexes: { base: index } }));
    const addedLive = new Map<string, ListItem>();
    const matchSide = (side: Side, nodes: Node[]): ListItem[] => {
      const baseIndexes = findBaseIndexes(base, nodes, location);
      return nodes.map((node, index) => {
        const item = baseItems[baseIndexes[index] ?? -1] ?? matchAdded(side, node);
        item[side] = node;
        item.indexes[side] = index;
        return item;
      });
    };
    // An item that both sides added is one item.
    const matchAdded = (side: Side, node: Node): ListItem => {
      const identity = this.paths.identityOf(node);
      const key = JSON.stringify(identity === undefined ? this.ids.of(node) : [identity, this.format.likeness?.(node)]);
      if (side === "live") addedLive.set(key, { indexes: {} });
      const item = addedLive.get(key);
      return item && !item.proposed ? item : { indexes: {} };
    };
    return { live: matchSide("live", location.node.items), proposed: matchSide("proposed", proposed) };
  }

  /** The side that moved items decides the order. If both did, and differently, that is a conflict. */
  private chooseOrder(items: Record<Side, ListItem[]>, proposed: ListNode, location: Location<ListNode>): Side {
    const listBaseIndexes = (side: Side): number[] =>
      items[side].flatMap((item) => (item.live && item.proposed ? (item.indexes.base ?? []) : []));
    const hasMoved = (side: Side): boolean =>
      listBaseIndexes(side).some((index, at, all) => index < (all[at - 1] ?? 0));
    if (isUnordered(location, this.format) || !hasMoved("proposed")) return "live";
    if (!hasMoved("live")) return "proposed";
    if (String(listBaseIndexes("live")) === String(listBaseIndexes("proposed"))) return "live";
    return this.resolveConflict(location, { live: location.node, proposed }) ?? "live";
  }
}

/** Adds to `main` what only `other` has. Each goes after the shared item that it follows, and after `main`'s own additions. */
function interleave(main: ListItem[], other: ListItem[]): ListItem[] {
  const isShared = (item: ListItem): boolean => Boolean(item.live && item.proposed);
  let pending: ListItem[] = [];
  const addedAfter = new Map<ListItem, ListItem[]>();
  let additions = pending;
  for (const item of other) {
    if (isShared(item)) addedAfter.set(item, (additions = []));
    else additions.push(item);
  }
  const merged = main.flatMap((item) => {
    if (!isShared(item)) return [item];
    const before = pending;
    pending = addedAfter.get(item) ?? [];
    return [...before, item];
  });
  return [...merged, ...pending];
}
