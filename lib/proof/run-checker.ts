import { verifyInclusion, type Frontier, type TreeHead } from "./merkle";
import { assertVerified } from "./verification-error";

/**
 * Proves that entries, given in rising order, are in a tree. Within an unbroken run only the first and the last need
 * an inclusion proof: the first yields the tree before the run, and the last must yield that tree grown by the run.
 */
export class RunChecker {
  runs = 0;
  /** The tree up to the entry that was added last. */
  tree: Frontier | undefined;
  private provedUpTo = 0;

  constructor(private readonly head: TreeHead) {}

  add(entry: number, leaf: Buffer, proof: Buffer[] | undefined): void {
    assertVerified(entry > (this.tree?.size ?? 0), `Entry ${entry} is out of order.`);
    const run = this.tree?.size === entry - 1 ? this.tree : undefined;
    if (!run) {
      this.finish();
      this.runs += 1;
    }
    if (proof) {
      const before = verifyInclusion(leaf, entry, this.head.size, proof, this.head.root);
      assertVerified(before, `Entry ${entry} is not in the ledger.`);
      assertVerified(
        !run || run.root().equals(before.root()),
        `One of the entries ${this.provedUpTo + 1} to ${entry - 1} is not in the ledger.`,
      );
      this.tree = before;
      this.provedUpTo = entry;
    }
    assertVerified(run ?? proof, `Entry ${entry} starts a run and has no proof.`);
    this.tree?.append(leaf);
  }

  finish(): void {
    assertVerified(this.provedUpTo === (this.tree?.size ?? 0), `Entry ${this.tree?.size} ends a run and has no proof.`);
  }
}
