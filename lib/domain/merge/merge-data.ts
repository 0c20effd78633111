import { ContentIds } from "@/lib/domain/diff/content-ids";
import { itemMatcher } from "@/lib/domain/diff/match-items";
import { isUnordered, type DocumentFormat } from "@/lib/domain/document/format";
import { PathWriter } from "@/lib/domain/document/paths";
import {
  entryName,
  toJson,
  type Entry,
  type Json,
  type ListNode,
  type MapNode,
  type Node,
} from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";

export const SIDES = ["live", "proposed"] as const;
export type Side = (typeof SIDES)[number];
export type Resolutions = Readonly<Partial<Record<string, Side>>>;

/** A side is undefined where that side removed the field. */
export type Conflict = { path: string; live: Json | undefined; proposed: Json | undefined };

type Three<T> = { base?: T; live?: T; proposed?: T };
/** One item of a list, as each side has it and where. */
type Thread = Three<Node> & { indexes: Three<number> };

const entriesByName = (node: Node | undefined): Map<string, Entry> =>
  new Map(node?.kind === "map" ? node.entries.map((entry) => [entryName(entry), entry]) : []);

/** `order` with the items that only `other` has, each put after the item that it follows there and what `order` added there. */
function weave<Item>(order: Item[], other: Item[]): Item[] {
  const [inOrder, inOther] = [new Set(order), new Set(other)];
  const followers = new Map<Item | undefined, Item[]>();
  let anchor: Item | undefined;
  for (const item of other) {
    if (inOrder.has(item)) anchor = item;
    else (followers.get(anchor) ?? followers.set(anchor, []).get(anchor))?.push(item);
  }
  let waiting = followers.get(undefined) ?? [];
  const woven = order.flatMap((item) => {
    if (!inOther.has(item)) return [item];
    const due = waiting;
    waiting = followers.get(item) ?? [];
    return [...due, item];
  });
  return [...woven, ...waiting];
}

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

  merge(nodes: Three<Node>, place: Omit<Location, "node"> = {}): Node | undefined {
    const { base, live, proposed } = nodes;
    if (this.isSame(base, proposed) || this.isSame(live, proposed)) return live;
    if (this.isSame(base, live)) return proposed;
    if (live?.kind === "map" && proposed?.kind === "map") return this.mergeMaps(nodes, { ...place, node: live });
    if (live?.kind === "list" && proposed?.kind === "list")
      return this.mergeLists(base?.kind === "list" ? base.items : [], proposed, { ...place, node: live });
    const node = live ?? proposed;
    return node && this.settle({ ...place, node }, nodes) === "proposed" ? proposed : live;
  }

  private isSame(one: Node | undefined, other: Node | undefined): boolean {
    return one && other ? this.ids.of(one) === this.ids.of(other) : one === other;
  }

  private settle(location: Location, { live, proposed }: Three<Node>): Resolutions[string] {
    const path = this.paths.pathOf(location);
    const side = Object.hasOwn(this.resolutions, path) ? this.resolutions[path] : undefined;
    if (!side) this.conflicts.push({ path, live: live && toJson(live), proposed: proposed && toJson(proposed) });
    return side;
  }

  private mergeMaps(nodes: Three<Node>, location: Location<MapNode>): MapNode {
    const [base, live, proposed] = [
      entriesByName(nodes.base),
      entriesByName(nodes.live),
      entriesByName(nodes.proposed),
    ];
    const entries = [...new Map([...live, ...proposed])].flatMap(([name, { key }]) => {
      const value = this.merge(
        { base: base.get(name)?.value, live: live.get(name)?.value, proposed: proposed.get(name)?.value },
        { parent: location, name },
      );
      return value ? [{ key, value }] : [];
    });
    return { ...location.node, entries, overridden: [] };
  }

  private mergeLists(base: Node[], proposed: ListNode, location: Location<ListNode>): ListNode {
    const match = itemMatcher(this.format, this.paths, this.ids);
    const threads = base.map((node, index): Thread => ({ base: node, indexes: { base: index } }));
    const follow = (side: "live" | "proposed", items: Node[], added: (item: Node) => Thread | undefined): Thread[] =>
      match(base, items, location).map((from, index) => {
        const item = items[index];
        const thread = threads[from ?? -1] ?? (item && added(item)) ?? { indexes: {} };
        thread.indexes[side] = index;
        return Object.assign(thread, { [side]: item });
      });
    const inLive = follow("live", location.node.items, () => undefined);
    // An item that both sides added is one item.
    const itemKey = (item: Node): string =>
      JSON.stringify(
        this.paths.identityOf(item) === undefined
          ? this.ids.of(item)
          : [this.paths.identityOf(item), this.format.likeness?.(item)],
      );
    const addedLive = new Map(
      inLive.flatMap((thread) => (!thread.base && thread.live ? [[itemKey(thread.live), thread] as const] : [])),
    );
    const inProposed = follow("proposed", proposed.items, (item) =>
      [addedLive.get(itemKey(item))].find((thread) => !thread?.proposed),
    );

    const [liveOrder, proposedOrder] = [inLive, inProposed].map((side) =>
      side.filter((thread) => thread.base && thread.live && thread.proposed).map(({ indexes }) => indexes.base ?? 0),
    );
    const isReordered = (order: number[] = []): boolean =>
      !isUnordered(location, this.format) && order.some((index, at) => index < (order[at - 1] ?? 0));
    const takesProposedOrder =
      isReordered(proposedOrder) &&
      (!isReordered(liveOrder) ||
        (String(liveOrder) !== String(proposedOrder) &&
          this.settle(location, { live: location.node, proposed }) === "proposed"));
    const items = (takesProposedOrder ? weave(inProposed, inLive) : weave(inLive, inProposed)).flatMap(
      (thread) =>
        this.merge(
          thread,
          thread.live
            ? { parent: location, index: thread.indexes.live }
            : { parent: { ...location, node: proposed }, index: thread.indexes.proposed },
        ) ?? [],
    );
    return { ...location.node, items };
  }
}
