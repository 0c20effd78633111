import { ContentIds } from "@/lib/domain/diff/content-ids";
import { itemMatcher } from "@/lib/domain/diff/match-items";
import type { PathWriter } from "@/lib/domain/document/paths";
import { nameOf, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import type { Format } from "@/lib/domain/formats/format";
import type { Pair } from "./rules";

const present = (node: Node | undefined): Node | undefined =>
  node?.kind === "scalar" && node.value === null ? undefined : node;
const fieldsOf = (node: Node | undefined): Map<string, Node> =>
  new Map(node?.kind === "map" ? node.entries.map((entry) => [nameOf(entry), entry.value]) : []);
const itemsOf = (node: Node | undefined): Node[] => (node?.kind === "list" ? node.items : []);

/**
 * Visits every place that differs, outer ones first, and also goes into sections that came or went. It does not go into
 * a list item that came or went: a limit that leaves with its deployment has not been lifted.
 */
export function walkPairs(
  before: Node,
  after: Node,
  format: Format,
  paths: PathWriter,
  visit: (pair: Pair) => void,
): void {
  const ids = new ContentIds();
  const match = itemMatcher(format, paths, ids);

  function step(
    parent: Pair | undefined,
    place: Omit<Location, "node">,
    old: Node | undefined,
    next: Node | undefined,
    itemLabel?: string,
  ): void {
    const node = next ?? old;
    if (!node || (old && next && ids.of(old) === ids.of(next))) return;
    const location = { ...place, node };
    const isItem = place.index !== undefined;
    const label = isItem ? paths.labelOf(location) : itemLabel;
    const pair: Pair = {
      before: present(old),
      after: present(next),
      parent,
      location,
      owner: label ?? parent?.location.name ?? "",
    };
    visit(pair);
    if (isItem && !(old && next)) return;

    const [oldFields, newFields] = [fieldsOf(old), fieldsOf(next)];
    for (const name of new Set([...newFields.keys(), ...oldFields.keys()]))
      step(pair, { parent: location, name }, oldFields.get(name), newFields.get(name), label);
    const [oldItems, newItems] = [itemsOf(old), itemsOf(next)];
    const matches = match(oldItems, newItems, location);
    const kept = new Set(matches);
    newItems.forEach((item, index) => step(pair, { parent: location, index }, oldItems[matches[index] ?? -1], item));
    for (const [index, item] of oldItems.entries())
      if (old && !kept.has(index)) step(pair, { parent: { ...location, node: old }, index }, item, undefined);
  }
  step(undefined, {}, before, after);
}
