import { isHosted, isSameTree, entryName, type Node } from "@/lib/domain/document/tree";

/** Numbers subtrees so that two have the same number exactly when they hold the same data, in any field order. */
export class ContentIds {
  private readonly byNode = new Map<Node, number>();
  private readonly byContent = new Map<string, number>();

  /** Most of a file is as it was, and comparing in step shows that without numbering anything. */
  isSame(left: Node, right: Node): boolean {
    return (!this.byNode.has(left) && isSameTree(left, right)) || this.of(left) === this.of(right);
  }

  of(node: Node): number {
    let id = this.byNode.get(node);
    if (id === undefined) {
      id = this.intern((isHosted(node) ? `|${JSON.stringify(node.host.template)}` : "") + this.describe(node));
      this.byNode.set(node, id);
    }
    return id;
  }

  private intern(content: string): number {
    const id = this.byContent.get(content) ?? this.byContent.size;
    this.byContent.set(content, id);
    return id;
  }

  private describe(node: Node): string {
    if (node.kind === "scalar") return `${typeof node.value === "string" ? '"' : "="}${String(node.value)}`;
    if (node.kind === "list") return `[${node.items.map((item) => this.of(item)).join()}`;
    const fields = node.entries.map((entry) => `${this.intern(`"${entryName(entry)}`)}:${this.of(entry.value)}`);
    return `{${fields.sort().join()}`;
  }
}
