import type { DiffRow } from "./text-diff";

export type Side = "old" | "next";

/** A row of the diff, one side of it in the unified view, or a run of unchanged rows that is folded away. */
export type DisplayRow = { row: DiffRow; only?: Side } | { foldStart: number; foldedCount: number };

const CONTEXT = 3;
const MIN_FOLD_ROWS = 4;

/** Runs of rows that are all changed or all unchanged, each with the index of its first row. */
function groupRuns(rows: DiffRow[]): { start: number; rows: DiffRow[] }[] {
  const runs: { start: number; rows: DiffRow[] }[] = [];
  rows.forEach((row, index) => {
    const run = runs.at(-1);
    if (run && run.rows[0]?.isChanged === row.isChanged) run.rows.push(row);
    else runs.push({ start: index, rows: [row] });
  });
  return runs;
}

export function displayRows(all: DiffRow[], isUnified: boolean, unfolded: ReadonlySet<number>): DisplayRow[] {
  const whole = (rows: DiffRow[]): DisplayRow[] => rows.map((row) => ({ row }));
  return groupRuns(all).flatMap(({ start, rows }): DisplayRow[] => {
    if (rows[0]?.isChanged) {
      if (!isUnified) return whole(rows);
      return (["old", "next"] as const).flatMap((only) =>
        rows.filter((row) => row[only]).map((row) => ({ row, only })),
      );
    }
    const head = start === 0 ? 0 : CONTEXT;
    const tail = start + rows.length === all.length ? 0 : CONTEXT;
    const foldedCount = rows.length - head - tail;
    if (foldedCount < MIN_FOLD_ROWS || unfolded.has(start)) return whole(rows);
    return [...whole(rows.slice(0, head)), { foldStart: start, foldedCount }, ...whole(rows.slice(rows.length - tail))];
  });
}
