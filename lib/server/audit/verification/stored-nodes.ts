import { hashAt } from "@/lib/proof/merkle";

/** Walks a run of a tree's stored nodes, which lie in the order in which appending completes them. */
export class StoredNodes {
  private index = 0;

  constructor(private readonly hashes: Buffer) {}

  peek(): Buffer {
    return hashAt(this.hashes, this.index);
  }

  /** Whether these are the next nodes. */
  goOnWith(nodes: Buffer[]): boolean {
    return nodes.every((node) => node.length > 0 && node.equals(hashAt(this.hashes, this.index++)));
  }
}
