import { changedNodes } from "@/lib/domain/diff/field-diff";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { hasMarker } from "@/lib/domain/document/markers";
import { PathWriter } from "@/lib/domain/document/paths";
import type { Document, Node } from "@/lib/domain/document/tree";
import { childrenOf, type Location } from "@/lib/domain/document/walk";

export type LeafChange = { path: string; before?: Node; after?: Node; secret: boolean };

/** An empty mapping or list is a leaf too. */
function* leavesAt(location: Location): Generator<Location> {
  const children = childrenOf(location);
  if (children.length === 0) yield location;
  for (const child of children) yield* leavesAt(child);
}

const isSecret = (node: Node | undefined): boolean => node?.kind === "scalar" && hasMarker(node.value);

/**
 * The changed fields, with whatever came or went listed leaf by leaf. Otherwise a field could be slipped past a policy
 * inside a new item, or by putting a mapping in the place of a value. A list that was only reordered stays one change.
 */
export function leafChanges(old: Document, next: Document, format: DocumentFormat): LeafChange[] {
  const paths = new PathWriter(format.identify);
  return changedNodes(old, next, format).flatMap(({ path, location, before, after }) => {
    const whole = before && after ? [{ path, before, after, secret: isSecret(before) || isSecret(after) }] : [];
    const isReordered = before?.kind === "list" && after?.kind === "list" && !before.host === !after.host;
    const listSide = (side: "before" | "after", node: Node | undefined): LeafChange[] =>
      (node && !isReordered ? [...leavesAt({ ...location, node })] : [])
        .filter((leaf) => whole.length === 0 || leaf.node !== node)
        .map((leaf) => ({ path: paths.pathOf(leaf), [side]: leaf.node, secret: isSecret(leaf.node) }));
    return [...whole, ...listSide("before", before), ...listSide("after", after)];
  });
}
