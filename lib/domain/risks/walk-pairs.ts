import { ContentIds } from "@/lib/domain/diff/content-ids";
import { itemMatcher, type Matches } from "@/lib/domain/diff/match-items";
import type { PathWriter } from "@/lib/domain/document/paths";
import type { Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { fieldsByName, listItems, describeItem } from "./lookups";
import type { Pair, RiskFormat } from "./rules";

const present = (node: Node | undefined): Node | undefined =>
  node?.kind === "scalar" && node.value === null ? undefined : node;

/** The diff shows a renamed deployment as one removed and one added. Its limits still have to be compared. */
function withRenamed(matches: Matches, before: Node[], after: Node[], { likeness }: RiskFormat): Matches {
  const kept = new Set(matches);
  const left = new Map(before.flatMap((item, index) => (kept.has(index) ? [] : [[likeness?.(item), index] as const])));
  return after.map((item, index) => {
    const key = matches[index] === undefined ? likeness?.(item) : undefined;
    if (!key) return matches[index];
    const found = left.get(key);
    left.delete(key);
    return found;
  });
}

/**
 * Visits every place that differs, outer ones first, and also goes into sections that came or went. It does not go into
 * a list item that went: a limit that leaves with its deployment has not been lifted.
 */
export function walkPairs(
  before: Location | undefined,
  after: Location | undefined,
  format: RiskFormat,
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
    if (!node || (parent && old && next && ids.isSame(old, next))) return;
    const location = { ...place, node };
    const isItem = parent !== undefined && place.index !== undefined;
    const label = (isItem ? describeItem(location, paths) : undefined) ?? itemLabel;
    const pair: Pair = {
      before: present(old),
      after: present(next),
      parent,
      location,
      owner: label ?? parent?.location.name ?? "",
    };
    visit(pair);
    if (isItem && !next) return;

    const [oldFields, newFields] = [fieldsByName(old), fieldsByName(next)];
    for (const name of new Set([...newFields.keys(), ...oldFields.keys()]))
      step(pair, { parent: location, name }, oldFields.get(name), newFields.get(name), label);
    const [oldItems, newItems] = [listItems(old), listItems(next)];
    if (oldItems.length + newItems.length === 0) return;
    const matches = withRenamed(match(oldItems, newItems, location), oldItems, newItems, format);
    const kept = new Set(matches);
    newItems.forEach((item, index) =>
      step(pair, { parent: location, index }, oldItems[matches[index] ?? -1], item, label),
    );
    for (const [index, item] of oldItems.entries())
      if (old && !kept.has(index)) step(pair, { parent: { ...location, node: old }, index }, item, undefined, label);
  }
  const { parent, name, index } = after ?? before ?? {};
  step(undefined, { parent, name, index }, before?.node, after?.node);
}
