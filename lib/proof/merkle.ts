// The Merkle tree of RFC 6962, section 2.1. Sizes can pass 2^32, so there are no bit operators here.
import { hash } from "node:crypto";

export const HASH_BYTES = 32;

const LEAF_PREFIX = Buffer.of(0);

/** Asked for a buffer, Node gives each hash memory of its own, which takes longer than the hashing. */
function sha256(data: string | Uint8Array): Buffer {
  return Buffer.from(hash("sha256", data, "binary"), "binary");
}

export function leafHash(leaf: string | Uint8Array): Buffer {
  return sha256(typeof leaf === "string" ? `\0${leaf}` : Buffer.concat([LEAF_PREFIX, leaf]));
}

const pair = Buffer.alloc(1 + 2 * HASH_BYTES, 1);

function nodeHash(left: Uint8Array, right: Uint8Array): Buffer {
  pair.set(left, 1);
  pair.set(right, 1 + HASH_BYTES);
  return sha256(pair);
}

/** The root over complete subtrees that stand side by side, largest first. */
export function rootOver(subtrees: Buffer[]): Buffer {
  return subtrees.length === 0 ? sha256("") : subtrees.reduceRight((right, left) => nodeHash(left, right));
}

/** One of some hashes that lie end to end. Past the end, it is short or empty. */
export function hashAt(bytes: Uint8Array, index: number): Buffer {
  return Buffer.from(bytes.subarray(index * HASH_BYTES, (index + 1) * HASH_BYTES));
}

export function splitHashes(bytes: Uint8Array): Buffer[] {
  return Array.from({ length: Math.floor(bytes.length / HASH_BYTES) }, (_, index) => hashAt(bytes, index));
}

/** The right edge of a tree, which is enough to grow it and to tell its root. */
export class Frontier {
  constructor(
    public size = 0,
    readonly subtrees: Buffer[] = [],
  ) {}

  /** Returns the nodes that this leaf completes: itself, and then its ancestors. */
  append(leaf: Buffer): Buffer[] {
    const completed = [leaf];
    let node = leaf;
    for (let rest = this.size; rest % 2 === 1; rest = (rest - 1) / 2) {
      const left = this.subtrees.pop();
      if (!left) throw new Error("The frontier does not fit the tree's size");
      completed.push((node = nodeHash(left, node)));
    }
    this.subtrees.push(node);
    this.size += 1;
    return completed;
  }

  root(): Buffer {
    return rootOver(this.subtrees);
  }
}

export type TreeHead = { size: number; root: Buffer };

/** Leaves `start` to `end - 1`, counted from 0. */
export type Range = { start: number; end: number };

function splitPoint({ start, end }: Range): number {
  let width = 1;
  while (width * 2 < end - start) width *= 2;
  return start + width;
}

/** Halves the tree towards an entry until `isDone`. Returns where that ends, and the other halves, the last one first. */
function descend(
  entry: number,
  size: number,
  isDone: (range: Range) => boolean,
): { reached: Range; siblings: Range[] } {
  const siblings: Range[] = [];
  const reached = { start: 0, end: size };
  while (!isDone(reached)) {
    const split = splitPoint(reached);
    siblings.unshift(entry <= split ? { ...reached, start: split } : { ...reached, end: split });
    reached[entry <= split ? "end" : "start"] = split;
  }
  return { reached, siblings };
}

/** The ranges whose roots make up the inclusion proof of an entry, which counts from 1. */
export function inclusionRanges(entry: number, size: number): Range[] {
  return descend(entry, size, ({ start, end }) => end - start <= 1).siblings;
}

export function consistencyRanges(from: number, to: number): Range[] {
  const { reached, siblings } = descend(from, to, ({ end }) => end === from);
  return reached.start === 0 ? siblings : [reached, ...siblings];
}

function isWellFormed(proof: Buffer[], ranges: Range[]): boolean {
  return proof.length === ranges.length && proof.every(({ length }) => length === HASH_BYTES);
}

/** If the proof holds, the tree as it was just before this entry: the proof's left-hand hashes are exactly that. */
export function verifyInclusion(
  leaf: Buffer,
  entry: number,
  size: number,
  proof: Buffer[],
  root: Buffer,
): Frontier | undefined {
  if (!Number.isSafeInteger(size) || entry < 1 || entry > size) return undefined;
  const ranges = inclusionRanges(entry, size);
  if (!isWellFormed(proof, ranges) || leaf.length !== HASH_BYTES) return undefined;
  const isLeft = ranges.map(({ end }) => end < entry);
  const top = proof.reduce(
    (node, sibling, step) => (isLeft[step] ? nodeHash(sibling, node) : nodeHash(node, sibling)),
    leaf,
  );
  return top.equals(root) ? new Frontier(entry - 1, proof.filter((_, step) => isLeft[step]).reverse()) : undefined;
}

export function verifyConsistency(older: TreeHead, newer: TreeHead, proof: Buffer[]): boolean {
  if (!Number.isSafeInteger(newer.size) || older.size < 1 || older.size > newer.size) return false;
  const ranges = consistencyRanges(older.size, newer.size);
  if (!isWellFormed(proof, ranges)) return false;
  // The proof starts from the old tree's last complete subtree, which it leaves out when that is the whole old tree.
  const skipped = ranges[0]?.end === older.size ? 1 : 0;
  let oldRoot = (skipped ? proof[0] : undefined) ?? older.root;
  let newRoot = oldRoot;
  for (const [step, sibling] of [...proof.entries()].slice(skipped)) {
    const isLeft = (ranges[step]?.start ?? 0) < older.size;
    if (isLeft) oldRoot = nodeHash(sibling, oldRoot);
    newRoot = isLeft ? nodeHash(sibling, newRoot) : nodeHash(newRoot, sibling);
  }
  return oldRoot.equals(older.root) && newRoot.equals(newer.root);
}

/** How many complete nodes a tree of this size has. */
export function nodeCount(size: number): number {
  let count = 0;
  for (let level = size; level >= 1; level = Math.floor(level / 2)) count += level;
  return count;
}

/** Where the complete subtrees of a range stand in the list of all nodes, ordered as `append` returns them. */
export function nodePositions({ start, end }: Range): number[] {
  const positions: number[] = [];
  for (let at = start; at < end;) {
    let level = 0;
    while (at + 2 ** (level + 1) <= end) level += 1;
    at += 2 ** level;
    positions.push(nodeCount(at - 1) + level);
  }
  return positions;
}
