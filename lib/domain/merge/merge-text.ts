import { commonLines } from "@/lib/domain/diff/common-lines";

/** Replaces the base's pieces `start` to `end - 1`. */
type Hunk = { start: number; end: number; pieces: string[]; side: 0 | 1 };

const WORDS = /\[REDACTED:[\da-f]+\]|"(?:[^"\\\n]|\\.)*"|[\p{L}\p{N}_.-]+|[ \t]+|[^]/gu;
const MAX_WORDS = 20_000;

function findHunks(base: string[], changed: string[], side: Hunk["side"]): Hunk[] {
  const hunks: Hunk[] = [];
  let [start, from] = [0, 0];
  for (const [end, to] of [...commonLines(base, changed), [base.length, changed.length] as const]) {
    if (start < end || from < to) hunks.push({ start, end, pieces: changed.slice(from, to), side });
    [start, from] = [end + 1, to + 1];
  }
  return hunks;
}

function applied(base: string[], hunks: Hunk[], start: number, end: number): string {
  let [text, at] = ["", start];
  for (const hunk of hunks) [text, at] = [text + base.slice(at, hunk.start).join("") + hunk.pieces.join(""), hunk.end];
  return text + base.slice(at, end).join("");
}

/** Edits that only touch are both made. Those that overlap are handed to `overlap`, as the three texts of their stretch. */
function mergePieces(
  base: string[],
  live: string[],
  proposed: string[],
  overlap: (base: string, live: string, proposed: string) => string,
): string {
  const hunks = [...findHunks(base, live, 0), ...findHunks(base, proposed, 1)].sort(
    (one, other) => one.start - other.start || one.end - other.end || one.side - other.side,
  );
  const groups: { start: number; end: number; hunks: Hunk[] }[] = [];
  for (const hunk of hunks) {
    const last = groups.at(-1);
    const isTwin =
      last?.start === hunk.start && last.end === hunk.end && last.hunks[0]?.pieces.join("") === hunk.pieces.join("");
    if (last && (hunk.start < last.end || isTwin)) {
      last.hunks.push(hunk);
      last.end = Math.max(last.end, hunk.end);
    } else groups.push({ start: hunk.start, end: hunk.end, hunks: [hunk] });
  }
  const settled = groups.map(({ start, end, hunks: own }): Hunk => {
    const [was, mine, theirs] = [-1, 0, 1].map((side) =>
      applied(
        base,
        own.filter((hunk) => hunk.side === side),
        start,
        end,
      ),
    ) as [string, string, string];
    return {
      start,
      end,
      side: 0,
      pieces: [mine === was ? theirs : theirs === was || theirs === mine ? mine : overlap(was, mine, theirs)],
    };
  });
  return applied(base, settled, 0, base.length);
}

/**
 * Merges by line, and within overlapping lines by word. It knows nothing of fields, and where the same words were changed
 * the live ones stay: its result is only a draft, whose comments and spellings are right and whose data may not be.
 */
export function mergeText(base: string, live: string, proposed: string): string {
  const lines = (text: string): string[] => (text.endsWith("\n") ? text : `${text}\n`).split(/(?<=\n)/);
  return mergePieces(lines(base), lines(live), lines(proposed), (...texts) => {
    const [was = [], mine = [], theirs = []] = texts.map((text) => text.match(WORDS) ?? []);
    return was.length + mine.length + theirs.length > MAX_WORDS
      ? texts[1]
      : mergePieces(was, mine, theirs, (_was, kept) => kept);
  });
}
