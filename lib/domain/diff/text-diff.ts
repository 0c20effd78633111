import { DIFF_DELETE, DIFF_INSERT, diffLinesRaw } from "jest-diff";
import { commonLines, type LinePair } from "./common-lines";

export type DiffLine = { number: number; text: string };

/** One row of a side-by-side diff. A changed row may lack either side. */
export type DiffRow = { isChanged: boolean; old?: DiffLine; next?: DiffLine };

export type Segment = { text: string; isChanged: boolean };

function splitLines(text: string): string[] {
  return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}

export function textDiff(before: string, after: string): DiffRow[] {
  const [oldLines, newLines] = [splitLines(before), splitLines(after)];
  const lineAt = (lines: string[], index: number, end: number): DiffLine | undefined =>
    index < end ? { number: index + 1, text: lines[index] ?? "" } : undefined;
  const rows: DiffRow[] = [];
  let [old, next] = [0, 0];
  const ends: LinePair[] = [...commonLines(oldLines, newLines), [oldLines.length, newLines.length]];
  for (const [oldEnd, newEnd] of ends) {
    for (; old < oldEnd || next < newEnd; old += 1, next += 1) {
      rows.push({ isChanged: true, old: lineAt(oldLines, old, oldEnd), next: lineAt(newLines, next, newEnd) });
    }
    const same = { old: lineAt(oldLines, oldEnd, oldLines.length), next: lineAt(newLines, newEnd, newLines.length) };
    if (same.old) rows.push({ isChanged: false, ...same });
    [old, next] = [oldEnd + 1, newEnd + 1];
  }
  return rows;
}

const WORDS = /\[REDACTED:[\da-f]+\]|[\p{L}\p{N}_]+|\s+|[^]/gu;
const MAX_WORDS = 600;

function append(segments: Segment[], text: string, isChanged: boolean): void {
  const last = segments.at(-1);
  if (last?.isChanged === isChanged) last.text += text;
  else segments.push({ text, isChanged });
}

/** The words that differ between two lines, or nothing when the lines are too unlike or too long for that to help. */
export function wordDiff(before: string, after: string): { old: Segment[]; next: Segment[] } | undefined {
  const [oldWords, newWords] = [before.match(WORDS) ?? [], after.match(WORDS) ?? []];
  if (oldWords.length + newWords.length > MAX_WORDS) return undefined;
  const result: { old: Segment[]; next: Segment[] } = { old: [], next: [] };
  let sharesAWord = false;
  for (const { 0: operation, 1: word } of diffLinesRaw(oldWords, newWords)) {
    const isChanged = operation === DIFF_DELETE || operation === DIFF_INSERT;
    if (operation !== DIFF_INSERT) append(result.old, word, isChanged);
    if (operation !== DIFF_DELETE) append(result.next, word, isChanged);
    sharesAWord ||= !isChanged && /[\p{L}\p{N}]/u.test(word);
  }
  return sharesAWord ? result : undefined;
}
