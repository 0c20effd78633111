import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  consistencyRanges,
  Frontier,
  inclusionRanges,
  leafHash,
  nodeCount,
  nodePositions,
  rootOver,
  verifyConsistency,
  verifyInclusion,
} from "./merkle";
import { RunChecker } from "./run-checker";

// The RFC's definitions, word for word and without any cleverness.
const sha = (...parts) => createHash("sha256").update(Buffer.concat(parts)).digest();
const half = (n) => 2 ** Math.ceil(Math.log2(n) - 1);
function naiveRoot(leaves) {
  if (leaves.length <= 1) return leaves.length === 0 ? sha() : sha(Buffer.of(0), Buffer.from(leaves[0]));
  const k = half(leaves.length);
  return sha(Buffer.of(1), naiveRoot(leaves.slice(0, k)), naiveRoot(leaves.slice(k)));
}
function naivePath(m, leaves) {
  if (leaves.length === 1) return [];
  const k = half(leaves.length);
  const [left, right] = [leaves.slice(0, k), leaves.slice(k)];
  return m < k ? [...naivePath(m, left), naiveRoot(right)] : [...naivePath(m - k, right), naiveRoot(left)];
}
function naiveSubproof(m, leaves, isWhole) {
  if (m === leaves.length) return isWhole ? [] : [naiveRoot(leaves)];
  const k = half(leaves.length);
  const [left, right] = [leaves.slice(0, k), leaves.slice(k)];
  return m <= k
    ? [...naiveSubproof(m, left, isWhole), naiveRoot(right)]
    : [...naiveSubproof(m - k, right, false), naiveRoot(left)];
}

const SEEDED = { seed: 6962, numRuns: 300 };
const cases = fc
  .integer({ min: 1, max: 70 })
  .chain((size) => fc.tuple(fc.constant(size), fc.integer({ min: 1, max: size }), fc.nat()));

function grow(size) {
  const leaves = Array.from({ length: size }, (_, index) => `entry é ${index}`);
  const tree = new Frontier();
  const nodes = leaves.flatMap((leaf) => tree.append(leafHash(leaf)));
  const hashesOf = (ranges) => ranges.map((range) => rootOver(nodePositions(range).map((position) => nodes[position])));
  return { leaves, nodes, hashesOf, head: { size, root: tree.root() } };
}

const spoiled = (proof, pick) => [
  [...proof, sha()],
  ...(proof.length > 0 ? [proof.with(pick % proof.length, sha()), proof.slice(1)] : []),
];

test("roots and inclusion proofs are those of the naive tree, and a spoiled proof fails", () => {
  expect(new Frontier().root()).toEqual(naiveRoot([]));
  fc.assert(
    fc.property(cases, ([size, entry, pick]) => {
      const { leaves, nodes, hashesOf, head } = grow(size);
      const [proof, leaf] = [hashesOf(inclusionRanges(entry, size)), leafHash(leaves[entry - 1])];
      expect([head.root, proof, nodes.length]).toEqual([
        naiveRoot(leaves),
        naivePath(entry - 1, leaves),
        nodeCount(size),
      ]);
      expect(verifyInclusion(leaf, entry, size, proof, head.root).root()).toEqual(
        naiveRoot(leaves.slice(0, entry - 1)),
      );
      expect(verifyInclusion(leaf, entry + 1, size, proof, head.root)).toBeUndefined();
      for (const wrong of spoiled(proof, pick))
        expect(verifyInclusion(leaf, entry, size, wrong, head.root)).toBeUndefined();
    }),
    SEEDED,
  );
});

test("consistency proofs are those of the naive tree, and fail for another past", () => {
  fc.assert(
    fc.property(cases, ([size, from, pick]) => {
      const { leaves, hashesOf, head } = grow(size);
      const [proof, older] = [
        hashesOf(consistencyRanges(from, size)),
        { size: from, root: naiveRoot(leaves.slice(0, from)) },
      ];
      expect(proof).toEqual(naiveSubproof(from, leaves, true));
      expect(verifyConsistency(older, head, proof)).toBe(true);
      expect(
        verifyConsistency(
          { size: from, root: naiveRoot(leaves.slice(0, from).with(pick % from, "other")) },
          head,
          proof,
        ),
      ).toBe(false);
      for (const wrong of spoiled(proof, pick)) expect(verifyConsistency(older, head, wrong)).toBe(false);
    }),
    SEEDED,
  );
});

test("the proofs at a run's two ends vouch for every entry between", () => {
  fc.assert(
    fc.property(cases, ([size, first, pick]) => {
      const { leaves, hashesOf, head } = grow(size);
      function check(texts) {
        const runs = new RunChecker(head);
        for (let entry = first; entry <= size; entry++)
          runs.add(
            entry,
            leafHash(texts[entry - 1]),
            entry === first || entry === size ? hashesOf(inclusionRanges(entry, size)) : undefined,
          );
        runs.finish();
        return runs.runs;
      }
      expect(check(leaves)).toBe(1);
      expect(() => check(leaves.with(first - 1 + (pick % (size - first + 1)), "other"))).toThrow("not in the ledger");
    }),
    SEEDED,
  );
});

test("a proof in a tree of a trillion entries reads at most two nodes a level", () => {
  for (const ranges of [inclusionRanges(123_456_789, 1e12), consistencyRanges(123_456_789, 1e12)])
    expect(ranges.flatMap(nodePositions).length).toBeLessThanOrEqual(2 * Math.log2(1e12));
});
