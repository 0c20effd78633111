import { z } from "zod";
import { literalText } from "@/lib/contracts/common";
import { packCursor, unpackCursor } from "@/lib/server/platform/db/paging";
import { keyText } from "./store/line-writer";
import type { Key } from "./store/log-store";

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
  z.int().min(0),
  z.tuple([time, z.boolean()]).nullable(),
  z.tuple([z.int().min(0), key]).nullable(),
]);

/** All of a cursor but the key that moves with each row: `late.after` among late rows, and otherwise `reached`. */
export function cursorStart({ scope, start, reached, seen, window, late }: Position): string {
  const behind = late && [late.upTo, [reached.time, reached.unique_id, reached.entry]];
  return `${packCursor([scope, start, seen, window ? [window.end, window.isAsked] : null, behind ?? null])}.`;
}

export function writeCursor(position: Position): string {
  return cursorStart(position) + keyText(position.late?.after ?? position.reached);
}

export function readCursor(cursor: string): Position {
  const [, packed = "", at, entry, id = ""] = /^([\w-]+)\.(\d+)\.(\d+)\.((?:[\da-f]{2})*)$/.exec(cursor) ?? [];
  const [scope, start, seen, window, late] = unpackCursor(shape, packed);
  const moving = unpackCursor(key, packCursor([Number(at), Buffer.from(id, "hex").toString(), Number(entry)]));
  return {
    scope,
    start,
    reached: late?.[1] ?? moving,
    seen,
    window: window ? { end: window[0], isAsked: window[1] } : undefined,
    late: late ? { upTo: late[0], after: moving } : undefined,
  };
}

/** Before every row of that millisecond, because an id is never empty. */
export function keyBefore(at: number): Key {
  return { time: at, unique_id: "", entry: 0 };
}
