import { z } from "zod";
import { literalText } from "@/lib/contracts/common";
import { packCursor, unpackCursor } from "@/lib/server/db/paging";
import type { Key } from "./store/reads";

/**
 * Where a poller is. It has had every row from `start` up to `reached` that is numbered `seen` or lower. A row that
 * arrives later has a higher number, whatever its time, and is found by that.
 */
export type Position = {
  /** Ties the cursor to one key's scope, whose rows the others would otherwise skip. */
  scope: string;
  start: number;
  reached: Key;
  seen: number;
  /** Set while a window is unfinished. `isAsked` tells one that the caller chose from one that was only the newest. */
  window?: { end: number; isAsked: boolean };
  /** Set in the middle of the late rows that are numbered up to `upTo`. */
  late?: { upTo: number; after: Key };
};

const time = z.int().min(0).max(Date.UTC(9999, 0));
const key = z
  .tuple([time, literalText(500), z.int().min(0)])
  .transform(([at, id, entry]): Key => ({ time: at, unique_id: id, entry }));
const shape = z.tuple([
  z.string(),
  time,
  key,
  z.int().min(0),
  z.tuple([time, z.boolean()]).nullable(),
  z.tuple([z.int().min(0), key]).nullable(),
]);

const listed = ({ time: at, unique_id: id, entry }: Key): unknown[] => [at, id, entry];

export function writeCursor({ scope, start, reached, seen, window, late }: Position): string {
  return packCursor([
    scope,
    start,
    listed(reached),
    seen,
    window ? [window.end, window.isAsked] : null,
    late ? [late.upTo, listed(late.after)] : null,
  ]);
}

export function readCursor(cursor: string): Position {
  const [scope, start, reached, seen, window, late] = unpackCursor(shape, cursor);
  return {
    scope,
    start,
    reached,
    seen,
    window: window ? { end: window[0], isAsked: window[1] } : undefined,
    late: late ? { upTo: late[0], after: late[1] } : undefined,
  };
}

/** Before every row of that millisecond, because an id is never empty. */
export function keyBefore(at: number): Key {
  return { time: at, unique_id: "", entry: 0 };
}
