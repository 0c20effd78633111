import { MAX_DEPTH, MAX_EXPANDED_SIZE, MAX_PATH_LENGTH, TOO_DEEP } from "./limits";
import { refusalAt } from "./text";
import { entryName, type Entry, type ListNode, type MapNode, type Node, type Scalar } from "./tree";

type Extent = { size: number; depth: number; pathLength: number };

/** The punctuation that a written-out value needs at the least, as in `- x` and its line end. */
const SIZE_OF_PUNCTUATION = 3;

/** Builds collections from the leaves up, and refuses one as soon as it would pass a limit with aliases expanded. */
export class TreeBuilder {
  readonly repeatedKeys: Scalar[] = [];
  private readonly extents = new Map<Node, Extent>();
  private mergedFields = 0;

  constructor(private readonly text: string) {}

  list(start: number, items: Node[]): ListNode {
    const fields = items.map((value) => ({ value }));
    return this.measured({ kind: "list", start, items }, fields, 1);
  }

  stream(items: Node[]): ListNode {
    const fields = items.map((value) => ({ value }));
    return this.measured({ kind: "list", start: 0, items, isStream: true }, fields, 0);
  }

  /** A later field overrides an earlier one, and any written field overrides a merged one. */
  map(start: number, written: Entry[], merged: MapNode[] = []): MapNode {
    const byName = new Map<string, Entry>();
    const overridden: Entry[] = [];
    for (const source of merged) {
      this.mergedFields += source.entries.length;
      if (this.mergedFields * SIZE_OF_PUNCTUATION * 2 > MAX_EXPANDED_SIZE) throw this.explosion(start);
      for (const entry of source.entries) byName.set(entryName(entry), entry);
    }
    const seen = new Map<string, Entry>();
    for (const entry of written) {
      const earlier = seen.get(entryName(entry));
      if (earlier) {
        overridden.push(earlier);
        this.repeatedKeys.push(entry.key);
      }
      seen.set(entryName(entry), entry);
      byName.set(entryName(entry), entry);
    }
    // A mapping written inside the merge key is visited nowhere else, unlike one that an alias names.
    for (const source of merged.filter((candidate) => candidate.start >= start)) {
      const unread = [...source.entries, ...source.overridden].filter(
        (entry) => byName.get(entryName(entry)) !== entry,
      );
      for (const entry of unread) overridden.push(entry);
    }
    const entries = [...byName.values()];
    return this.measured({ kind: "map", start, entries, overridden }, [...entries, ...overridden], 1);
  }

  private extentOf(node: Node): Extent {
    const size = node.kind === "scalar" ? node.end - node.start : 0;
    return this.extents.get(node) ?? { size, depth: 0, pathLength: 0 };
  }

  private measured<T extends Node>(node: T, fields: { key?: Scalar; value: Node }[], ownDepth: number): T {
    const extent: Extent = { size: 0, depth: ownDepth, pathLength: 0 };
    for (const { key, value } of fields) {
      const inner = this.extentOf(value);
      const keyLength = key ? key.end - key.start : 0;
      extent.size += keyLength + inner.size + SIZE_OF_PUNCTUATION;
      extent.depth = Math.max(extent.depth, inner.depth + ownDepth);
      extent.pathLength = Math.max(extent.pathLength, keyLength + inner.pathLength);
    }
    if (extent.size > MAX_EXPANDED_SIZE) throw this.explosion(node.start);
    if (extent.depth > MAX_DEPTH) throw refusalAt(this.text, node.start, TOO_DEEP);
    if (extent.pathLength > MAX_PATH_LENGTH) {
      throw refusalAt(this.text, node.start, `The names on a field's path exceed ${MAX_PATH_LENGTH} characters.`);
    }
    this.extents.set(node, extent);
    return node;
  }

  private explosion(offset: number): Error {
    return refusalAt(this.text, offset, "YAML aliases expand the config past 10 MiB.");
  }
}
