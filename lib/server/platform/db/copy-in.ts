import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ClientBase } from "pg";
import copy from "pg-copy-streams";
import type { Prisma } from "./generated/client";

export type Cell = string | number | boolean | null;

const CHUNK_LENGTH = 2 ** 16;
const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Prisma has no COPY and hides a transaction's connection, so the rows wait here for the adapter, under their statement. */
const waiting = new Map<string, Iterable<Cell[]>>();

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
export async function copyIn(tx: Prisma.TransactionClient, target: string, rows: Iterable<Cell[]>): Promise<void> {
  const statement = `COPY ${target} FROM STDIN /* ${randomUUID()} */`;
  waiting.set(statement, rows);
  await tx.$executeRawUnsafe(statement).finally(() => waiting.delete(statement));
}

/** For the adapter. Returns nothing unless the statement is one of `copyIn`. */
export function runCopyIn(client: ClientBase, statement: string): Promise<number> | undefined {
  const rows = waiting.get(statement);
  if (!rows) return undefined;
  const stream = client.query(copy.from(statement));
  return pipeline(Readable.from(encodeRows(rows), { highWaterMark: 1 }), stream).then(() => stream.rowCount);
}
