import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import copy from "pg-copy-streams";
import { borrowConnection } from "./borrow-connection";
import type { Transaction } from "./database";

/** Stores lines of COPY's text form inside a transaction. `target` is a table with its columns, and never a user's text. */
export function copyIn(tx: Transaction, target: string, lines: Iterable<Buffer>): Promise<void> {
  return borrowConnection(tx, (client) =>
    pipeline(Readable.from(lines, { highWaterMark: 1 }), client.query(copy.from(`COPY ${target} FROM STDIN`))),
  );
}
