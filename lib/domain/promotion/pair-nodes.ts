import { groupBy } from "@/lib/domain/collections";
import { ContentIds } from "@/lib/domain/diff/content-ids";
import { comparable } from "@/lib/domain/diff/field-diff";
import { itemMatcher } from "@/lib/domain/diff/match-items";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { blindMarkers, hasMarker } from "@/lib/domain/document/markers";
import { PathWriter } from "@/lib/domain/document/paths";
import { entryName, textAt, type ListNode, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { entriesByName } from "@/lib/domain/merge/merge-data";

export type Twin = {
  node: Node;
  /** A list item on the way to it has another name or provider. */
  isRelabelled: boolean;
  /** A merge would not take the two for one item, if both sides had added them. */
  isAltered: boolean;
};

type IsSpare = (item: Node) => boolean;

class Pairing {
  readonly twins = new Map<Node, Twin>();
  private readonly blinded = new Map<Node, Node>();
  private readonly ids = new ContentIds();
  private readonly paths: PathWriter;

  constructor(
    private readonly format: DocumentFormat,
    private readonly isSpare: IsSpare,
  ) {
    this.paths = new PathWriter(format.identify);
  }

  pair(location: Location, twin: Twin): void {
    const [node, other] = [location.node, twin.node];
    if (this.twins.has(node)) return;
    this.twins.set(node, twin);
    if (node.kind === "map" && other.kind === "map") {
      const entries = entriesByName(other);
      for (const entry of node.entries) {
        const name = entryName(entry);
        const value = entries.get(name)?.value;
        if (value) this.pair({ node: entry.value, parent: location, name }, { ...twin, node: value });
      }
    } else if (node.kind === "list" && other.kind === "list") this.pairItems({ ...location, node }, other.items, twin);
  }

  private blind(node: Node): Node {
    const known = this.blinded.get(node);
    if (known) return known;
    let copy = node;
    if (node.kind === "list") copy = { ...node, items: node.items.map((item) => this.blind(item)) };
    else if (node.kind === "map")
      copy = { ...node, entries: node.entries.map(({ key, value }) => ({ key, value: this.blind(value) })) };
    else if (hasMarker(node.value)) copy = { ...node, value: blindMarkers(String(node.value)) };
    this.blinded.set(node, copy);
    return copy;
  }

  /** Where the other list has fewer of some items that differ only in their keys, it is the spare ones that it lacks. */
  private findSurplus(items: Node[], others: Node[]): Set<Node> {
    const look = (item: Node): number => this.ids.of(this.blind(item));
    const theirs = groupBy(others, look);
    return new Set(
      [...groupBy(items, look)].flatMap(([id, alike]) => {
        const lacking = alike.length - (theirs.get(id)?.length ?? 1);
        return alike.filter(this.isSpare).slice(0, Math.max(0, lacking));
      }),
    );
  }

  /** Items that are the same, secrets and all, go first: nothing else tells two deployments apart that differ only in their keys. */
  private pairItems(list: Location<ListNode>, others: Node[], outer: Twin): void {
    const unpaired = groupBy(others, (other) => this.ids.of(other));
    const { items } = list.node;
    const exact = items.map((item) => unpaired.get(this.ids.of(item))?.shift());
    const taken = new Set(exact);
    const surplus = this.findSurplus(items, others);
    const left = items.filter((item, at) => !exact[at] && !surplus.has(item));
    const othersLeft = others.filter((other) => !taken.has(other));
    const blindAll = (nodes: Node[]): Node[] => nodes.map((node) => this.blind(node));
    const found = itemMatcher(this.format, this.paths, this.ids)(blindAll(othersLeft), blindAll(left), list);
    let next = 0;
    items.forEach((node, index) => {
      const other = exact[index] ?? (surplus.has(node) ? undefined : othersLeft[found[next++] ?? -1]);
      if (!other) return;
      const differs = (read: (item: Node) => unknown): boolean => read(node) !== read(other);
      const isRelabelled =
        differs((item) => this.paths.identityOf(item)) || differs((item) => textAt(item, "provider"));
      const isAltered = differs((item) =>
        this.paths.identityOf(item) === undefined ? this.ids.of(this.blind(item)) : this.format.likeness?.(item),
      );
      this.pair(
        { node, parent: list, index },
        {
          node: other,
          isRelabelled: outer.isRelabelled || isRelabelled,
          isAltered: outer.isAltered || isRelabelled || isAltered,
        },
      );
    });
  }
}

/** For each node of an expanded tree, the one that stands for the same thing in another. */
export function pairNodes(
  root: Node,
  other: Node,
  format: DocumentFormat,
  isSpare: IsSpare = () => false,
): Map<Node, Twin> {
  const pairing = new Pairing(format, isSpare);
  const twin = { node: comparable(other, root), isRelabelled: false, isAltered: false };
  pairing.pair({ node: comparable(root, other) }, twin);
  return pairing.twins;
}
