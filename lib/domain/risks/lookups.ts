import { remembered } from "@/lib/domain/collections";
import type { PathWriter } from "@/lib/domain/document/paths";
import { entryName, textAt, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";

const NO_FIELDS: ReadonlyMap<string, Node> = new Map();
/** Many places may ask of one large section, which would otherwise take quadratic time. */
const indexed = remembered(
  (node: Node) => new Map(node.kind === "map" ? node.entries.map((entry) => [entryName(entry), entry.value]) : []),
);

export const fieldsByName = (node: Node | undefined): ReadonlyMap<string, Node> =>
  node?.kind === "map" ? indexed(node) : NO_FIELDS;

export const listItems = (node: Node | undefined): Node[] => (node?.kind === "list" ? node.items : []);

/** Follows field names as `child` does, without searching each mapping anew. */
export const fieldAt = (node: Node | undefined, ...names: string[]): Node | undefined =>
  names.reduce((outer, name) => fieldsByName(outer).get(name), node);

const gatewayAt = (node: Node | undefined): string | undefined => (node?.kind === "scalar" ? undefined : node?.gateway);

/** Whether a gateway's config begins here, inside another file. */
export function isConfigRoot({ node, parent }: Location): boolean {
  return gatewayAt(node) !== undefined && gatewayAt(parent?.node) === undefined;
}

/** The root of the gateway config that a location is in. */
export function configRoot(location: Location): Location {
  return location.parent && !isConfigRoot(location) ? configRoot(location.parent) : location;
}

/** What a sentence calls a list item. A position or a numeric id tells a reader nothing. */
export function describeItem(item: Location, paths: PathWriter): string | undefined {
  const identity = paths.identityOf(item.node);
  if (identity === undefined || !/^\d+$/.test(identity)) return identity;
  return textAt(item.node, "name") ?? textAt(item.node, "policy_name") ?? identity;
}
