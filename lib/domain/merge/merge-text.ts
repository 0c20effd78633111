import { commonLines } from "@/lib/domain/diff/common-lines";
import type { Side } from "./merge-data";

/** Puts `text` in place of the base's tokens `start` to `end - 1`. A token is a line or a word. */
type Edit = { start: number; end: number; text: string };
type Hunk = Edit & { side: Side };
/** A range of the base, with the hunks that overlap in it. */
type Region = { start: number; end: number; hunks: Hunk[] };
type Versions<Text> = Record<"base" | Side, Text>;

const WORDS = /\[REDACTED:[\da-f]+\]|"(?:[^"\\\n]|\\.)*"|[\p{L}\p{N}_.-]+|[ \t]+|[^]/gu;
const MAX_WORDS = 20_000;

/**
 * Merges by line, and within overlapping lines by word. It knows nothing of fields, and where the same words were changed
 * the live ones stay: its result is only a draft, whose comments and spellings are right and whose data may not be.
 */
export function mergeText(base: string, live: string, proposed: string): string {
  const split = (text: string): string[] => (text.endsWith("\n") ? text : `${text}\n`).split(/(?<=\n)/);
  return mergeTokens({ base: split(base), live: split(live), proposed: split(proposed) }, mergeWords);
}

function mergeWords({ base, live, proposed }: Versions<string>): string {
  const split = (text: string): string[] => text.match(WORDS) ?? [];
  const words = { base: split(base), live: split(live), proposed: split(proposed) };
  return Object.values(words).flat().length > MAX_WORDS ? live : mergeTokens(words, (conflict) => conflict.live);
}

function mergeTokens(tokens: Versions<string[]>, resolveConflict: (texts: Versions<string>) => string): string {
  const hunks = [...findHunks(tokens, "live"), ...findHunks(tokens, "proposed")];
  const edits = groupOverlapping(hunks).map((region): Edit => {
    const readSide = (side: Side): string => {
      const own = region.hunks.filter((hunk) => hunk.side === side);
      return applyEdits(tokens.base, own, region);
    };
    const base = applyEdits(tokens.base, [], region);
    const live = readSide("live");
    const proposed = readSide("proposed");
    if (live === base) return { ...region, text: proposed };
    if (proposed === base || proposed === live) return { ...region, text: live };
    return { ...region, text: resolveConflict({ base, live, proposed }) };
  });
  return applyEdits(tokens.base, edits, { start: 0, end: tokens.base.length });
}

/** What a side changed is whatever lies between the tokens that it shares with the base. */
function findHunks({ base, ...sides }: Versions<string[]>, side: Side): Hunk[] {
  const changed = sides[side];
  const hunks: Hunk[] = [];
  let start = 0;
  let changedStart = 0;
  for (const [end, changedEnd] of [...commonLines(base, changed), [base.length, changed.length] as const]) {
    const text = changed.slice(changedStart, changedEnd).join("");
    if (start < end || text) hunks.push({ start, end, text, side });
    start = end + 1;
    changedStart = changedEnd + 1;
  }
  return hunks;
}

/** Hunks that only touch stay apart, so both are made. An insertion that both sides made is one region, and made once. */
function groupOverlapping(hunks: Hunk[]): Region[] {
  const regions: Region[] = [];
  for (const hunk of hunks.toSorted((one, other) => one.start - other.start || one.end - other.end)) {
    const last = regions.at(-1);
    const isRepeat = last?.start === hunk.start && last.end === hunk.end && last.hunks[0]?.text === hunk.text;
    if (last && (hunk.start < last.end || isRepeat)) {
      last.hunks.push(hunk);
      last.end = Math.max(last.end, hunk.end);
    } else regions.push({ start: hunk.start, end: hunk.end, hunks: [hunk] });
  }
  return regions;
}

function applyEdits(base: string[], edits: Edit[], { start, end }: { start: number; end: number }): string {
  const parts = edits.map((edit, index) => base.slice(edits[index - 1]?.end ?? start, edit.start).join("") + edit.text);
  return parts.join("") + base.slice(edits.at(-1)?.end ?? start, end).join("");
}
