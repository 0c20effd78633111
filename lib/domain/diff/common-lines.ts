import { DIFF_DELETE, DIFF_INSERT, diffLinesRaw } from "jest-diff";
import { countLeading } from "@/lib/domain/collections";

/** The index of a line on the old side, and of the same line on the new side. */
export type LinePair = [old: number, next: number];

type Line = { index: number; text: string };

/** jest-diff is quadratic on unlike input, so the lines that it sees at once are limited to keep the total work fixed. */
const WORK_BUDGET = 12_000_000;

function sharedLines(lines: string[], other: string[]): Line[] {
  const inOther = new Set(other);
  return lines.flatMap((text, index) => (inOther.has(text) ? [{ index, text }] : []));
}

/** The longest run of pairs that rises on the new side too, by patience sorting. */
function longestRising(pairs: LinePair[]): LinePair[] {
  type Card = { pair: LinePair; previous: Card | undefined };
  const piles: Card[] = [];
  for (const pair of pairs) {
    const pile = countLeading(piles, (top) => top.pair[1] < pair[1]);
    piles[pile] = { pair, previous: piles[pile - 1] };
  }
  const run: LinePair[] = [];
  for (let card = piles.at(-1); card; card = card.previous) run.push(card.pair);
  return run.reverse();
}

/** Lines that occur once on each side surely belong together, and cut the problem into small ones. */
function anchors(before: Line[], after: Line[]): LinePair[] {
  const positions = (lines: Line[]): Map<string, number> => {
    const found = new Map<string, number>();
    lines.forEach(({ text }, position) => found.set(text, found.has(text) ? -1 : position));
    return found;
  };
  const newPositions = positions(after);
  const unique = [...positions(before)].map(([text, old]): LinePair => [old, newPositions.get(text) ?? -1]);
  return longestRising(unique.filter(([old, next]) => old !== -1 && next !== -1));
}

/** Compares through a sliding window. Only the first half of each result is kept, since the rest lacked its sequel. */
function pairInWindows(before: Line[], after: Line[], size: number, pairs: LinePair[]): void {
  let [old, next] = [0, 0];
  // The prefix keeps jest-diff from reading a lone empty line as no line at all.
  const window = (lines: Line[], start: number): string[] =>
    lines.slice(start, start + size).map(({ text }) => ` ${text}`);
  while (old < before.length && next < after.length) {
    const isLast = before.length - old <= size && after.length - next <= size;
    const stopAt = isLast ? Infinity : old + next + size;
    for (const { 0: operation } of diffLinesRaw(window(before, old), window(after, next))) {
      const [left, right] = [before[old], after[next]];
      if (operation !== DIFF_DELETE && operation !== DIFF_INSERT && left && right)
        pairs.push([left.index, right.index]);
      if (operation !== DIFF_INSERT) old += 1;
      if (operation !== DIFF_DELETE) next += 1;
      if (old + next >= stopAt) break;
    }
  }
}

/** The lines that two texts have in common, in order. The result is always correct, and minimal for ordinary edits. */
export function commonLines(oldLines: string[], newLines: string[]): LinePair[] {
  const [before, after] = [sharedLines(oldLines, newLines), sharedLines(newLines, oldLines)];
  const size = Math.max(32, Math.floor(WORK_BUDGET / (before.length + after.length + 1)));
  const pairs: LinePair[] = [];
  let [old, next] = [0, 0];
  const fitsOneWindow = before.length <= size && after.length <= size;
  const ends: LinePair[] = [...(fitsOneWindow ? [] : anchors(before, after)), [before.length, after.length]];
  for (const [oldEnd, newEnd] of ends) {
    pairInWindows(before.slice(old, oldEnd), after.slice(next, newEnd), size, pairs);
    const [left, right] = [before[oldEnd], after[newEnd]];
    if (left && right) pairs.push([left.index, right.index]);
    [old, next] = [oldEnd + 1, newEnd + 1];
  }
  return pairs;
}
