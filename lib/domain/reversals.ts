/** A rollback, with the version that it restored, or an undo, with the version that it undid. */
export type Reversal = { number: number; restored: number | null; undone: number | null };

/**
 * The reversal because of which version `at` lacks the change that version `made` brought, if there is one. A later
 * rollback, or undoing the undo, brings the change back. `reversals` are oldest first.
 */
export function takenBackBy(reversals: Reversal[], made: number, at: number): number | undefined {
  const turns: { number: number; isKept: boolean }[] = [];
  const has = (version: number): boolean =>
    version >= made && (turns.findLast(({ number }) => number <= version)?.isKept ?? true);
  for (const { number, restored, undone } of reversals) {
    if (number <= made || number > at) continue;
    const source = restored ?? (undone !== null && has(undone) !== has(undone - 1) ? undone - 1 : number - 1);
    if (has(source) !== has(number - 1)) turns.push({ number, isKept: has(source) });
  }
  return has(at) ? undefined : turns.at(-1)?.number;
}
