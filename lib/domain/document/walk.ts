import { entryName, type Document, type Node, type Scalar } from "./tree";

/** A node together with the way to it. An aliased node has one location for each way. */
export type Location<T extends Node = Node> = {
  node: T;
  parent?: Location;
  /** The field that holds the node, when the parent is a mapping. */
  name?: string;
  /** The node's position, when the parent is a list. */
  index?: number;
  /** The node is the name of one of its parent's fields, and not a value. */
  isKey?: boolean;
};

type Visit = (location: Location<Scalar>) => void;
type Enters = (host: Location<Scalar>) => boolean;

function walk(location: Location, onScalar: Visit, enters: Enters | undefined): void {
  const { node } = location;
  if (node.kind === "scalar") return onScalar(location as Location<Scalar>);
  const host = node.host && { ...location, node: node.host.scalar };
  if (host && enters?.(host) === false) return onScalar(host);
  if (node.kind === "list") {
    node.items.forEach((item, index) => walk({ node: item, parent: location, index }, onScalar, enters));
  } else {
    for (const entry of node.overridden.length > 0 ? [...node.overridden, ...node.entries] : node.entries) {
      onScalar({ node: entry.key, parent: location, isKey: true });
      walk({ node: entry.value, parent: location, name: entryName(entry) }, onScalar, enters);
    }
  }
  for (const comment of node.host?.comments ?? []) onScalar({ node: comment, parent: location });
}

/**
 * Visits every piece of text in a document: values, field names, overridden fields and comments. A config in a string is
 * visited as that string where `enters` says no.
 */
export function forEachScalar(document: Document, onScalar: Visit, enters?: Enters): void {
  walk({ node: document.root }, onScalar, enters);
  for (const node of document.comments) onScalar({ node });
}

export function childrenOf(parent: Location): Location[] {
  const { node } = parent;
  if (node.kind === "map") return node.entries.map((entry) => ({ node: entry.value, parent, name: entryName(entry) }));
  return node.kind === "list" ? node.items.map((item, index) => ({ node: item, parent, index })) : [];
}

/** The locations from the root down to this one, without the root. */
export function lineage(location: Location): Location[] {
  const steps: Location[] = [];
  for (let step = location; step.parent; step = step.parent) steps.push(step);
  return steps.reverse();
}

/** The field that a value belongs to. The items of a list belong to the list's field. */
export function owningField(location: Location | undefined): Location | undefined {
  let step = location;
  while (step && step.name === undefined) step = step.parent;
  return step;
}

export function isComment(location: Location): boolean {
  return location.node.kind === "scalar" && location.node.style === "comment";
}
