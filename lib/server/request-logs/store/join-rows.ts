import type { NumberedRow } from "./log-store";

const PIECE_BYTES = 2 ** 17;

/**
 * Each row's encoding, after the part that was not known when it was made, which is in ASCII. It comes in pieces, so that
 * a store takes in one while the next is being written.
 */
export function* joinRows(rows: NumberedRow[], startOf: (row: NumberedRow) => string): Generator<Buffer, void> {
  let [piece, length] = [Buffer.alloc(0), 0];
  for (const row of rows) {
    const start = startOf(row);
    const needed = start.length + row.encoded.length;
    if (length + needed > piece.length) {
      if (length > 0) yield piece.subarray(0, length);
      [piece, length] = [Buffer.allocUnsafe(Math.max(needed, PIECE_BYTES)), 0];
    }
    piece.write(start, length, "latin1");
    piece.set(row.encoded, length + start.length);
    length += needed;
  }
  if (length > 0) yield piece.subarray(0, length);
}
