import { isUnordered, type DocumentFormat } from "@/lib/domain/document/format";
import { hasMarker } from "@/lib/domain/document/markers";
import { PathWriter } from "@/lib/domain/document/paths";
import {
  entryName,
  isHosted,
  toJson,
  type Document,
  type Json,
  type ListNode,
  type MapNode,
  type Node,
  type SealedDocument,
} from "@/lib/domain/document/tree";
import { lineage, type Location } from "@/lib/domain/document/walk";
import { expand } from "@/lib/domain/nested/expand";
import { ContentIds } from "./content-ids";
import { itemMatcher } from "./match-items";

export const CHANGE_TYPES = ["added", "removed", "updated"] as const;

export type Change = { path: string; type: (typeof CHANGE_TYPES)[number]; before: Json; after: Json; secret: boolean };

export type FieldDiff = { changed: boolean; sections: string[]; changes: Change[] };

export type ChangedNode = { path: string; section: string; location: Location; before?: Node; after?: Node };

class Comparison {
  readonly changes: ChangedNode[] = [];
  private readonly ids = new ContentIds();
  private readonly paths: PathWriter;

  constructor(private readonly format: DocumentFormat) {
    this.paths = new PathWriter(format.identify);
  }

  compare(old: Location, next: Location): void {
    const [before, after] = [old.node, next.node];
    const isWholeFile = !next.parent && before.kind === "map" && after.kind === "map";
    if (!isWholeFile && this.ids.isSame(before, after)) return;
    if (isHosted(before) !== isHosted(after)) this.record(next, before, after);
    else if (before.kind === "map" && after.kind === "map")
      this.compareMaps({ ...old, node: before }, { ...next, node: after });
    else if (before.kind === "list" && after.kind === "list") {
      this.compareLists({ ...old, node: before }, { ...next, node: after });
    } else this.record(next, before, after);
  }

  private compareMaps(old: Location<MapNode>, next: Location<MapNode>): void {
    const remaining = new Map(old.node.entries.map((entry) => [entryName(entry), entry.value]));
    for (const entry of next.node.entries) {
      const name = entryName(entry);
      const before = remaining.get(name);
      const location = { node: entry.value, parent: next, name };
      remaining.delete(name);
      if (before) this.compare({ node: before, parent: next, name }, location);
      else this.record(location, undefined, entry.value);
    }
    for (const [name, node] of remaining) this.record({ node, parent: next, name }, node, undefined);
  }

  private compareLists(old: Location<ListNode>, next: Location<ListNode>): void {
    const isOrdered = !isUnordered(next, this.format);
    const oldIndexes = itemMatcher(this.format, this.paths, this.ids)(old.node.items, next.node.items, next);
    const kept = oldIndexes.filter((index) => index !== undefined);
    if (isOrdered && kept.some((index, at) => index < (kept[at - 1] ?? 0))) this.record(next, old.node, next.node);

    next.node.items.forEach((node, index) => {
      const before = old.node.items[oldIndexes[index] ?? -1];
      const location = { node, parent: next, index };
      if (before) this.compare({ ...location, node: before }, location);
      else this.record(location, undefined, node);
    });
    const keptSet = new Set(kept);
    old.node.items.forEach((node, index) => {
      if (!keptSet.has(index)) this.record({ node, parent: old, index }, node, undefined);
    });
  }

  private record(location: Location, before: Node | undefined, after: Node | undefined): void {
    const [top] = lineage(location);
    const section = top ? (top.name ?? this.paths.labelOf(top)) : "";
    this.changes.push({ path: this.paths.pathOf(location), section, location, before, after });
  }
}

function emptyLike(node: Node): Node {
  if (node.kind === "map") return { ...node, entries: [], overridden: [] };
  return node.kind === "list" ? { ...node, items: [] } : { ...node, value: null };
}

/** One document counts as a stream of one when the other side has several. */
export function comparable(node: Node, other: Node): Node {
  const isStream = (candidate: Node): boolean => candidate.kind === "list" && candidate.isStream === true;
  return isStream(other) && !isStream(node) ? { kind: "list", start: 0, items: [node], isStream: true } : node;
}

/** The differing nodes of two expanded trees. Paths follow the new one, except for the last step of a removed item. */
export function changedRoots(before: Node, after: Node, format: DocumentFormat): ChangedNode[] {
  const comparison = new Comparison(format);
  comparison.compare({ node: comparable(before, after) }, { node: comparable(after, before) });
  return comparison.changes;
}

export function changedNodes(before: Document | undefined, after: Document, format: DocumentFormat): ChangedNode[] {
  const { root } = expand(after, format);
  return changedRoots(before ? expand(before, format).root : emptyLike(root), root, format);
}

export function toChange({ path, before, after }: Omit<ChangedNode, "section" | "location">): Change {
  return {
    path,
    type: before ? (after ? "updated" : "removed") : "added",
    before: before ? toJson(before) : null,
    after: after ? toJson(after) : null,
    secret: [before, after].some((node) => node && (node.kind === "scalar" || node.host) && hasMarker(toJson(node))),
  };
}

export function fieldDiff(
  before: SealedDocument | undefined,
  after: SealedDocument,
  format: DocumentFormat,
): FieldDiff {
  if (before?.text === after.text) return { changed: false, sections: [], changes: [] };
  const nodes = changedNodes(before, after, format);
  const sections = new Set(nodes.map(({ section }) => section.replace(/\p{Cc}|\p{Cs}/gu, "\uFFFD")).filter(Boolean));
  return { changed: true, sections: [...sections].sort(), changes: nodes.map(toChange) };
}
