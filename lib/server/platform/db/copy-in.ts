import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import copy from "pg-copy-streams";
import { borrowConnection } from "./borrow-connection";
import type { Transaction } from "./database";

export type Cell = string | number | boolean | null;

const CHUNK_LENGTH = 2 ** 16;
const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function encodeCell(cell: Cell): string {
  if (typeof cell !== "string") return cell === null ? "\\N" : String(cell);
  return cell.replace(/[\\\n\r\t]/g, (character) => ESCAPES[character] ?? character);
}

/** In pieces, so that Postgres stores one while the next is being written. */
function* encodeRows(rows: Iterable<Cell[]>): Generator<Buffer, void> {
  let text = "";
  for (const row of rows) {
    text += `${row.map(encodeCell).join("\t")}\n`;
    if (text.length < CHUNK_LENGTH) continue;
    yield Buffer.from(text);
    text = "";
  }
  if (text) yield Buffer.from(text);
}

/** Stores rows by COPY, inside a transaction. `target` is a table with its columns, and never a user's text. */
export function copyIn(tx: Transaction, target: string, rows: Iterable<Cell[]>): Promise<void> {
  return borrowConnection(tx, (client) =>
    pipeline(
      Readable.from(encodeRows(rows), { highWaterMark: 1 }),
      client.query(copy.from(`COPY ${target} FROM STDIN`)),
    ),
  );
}
