import pg from "pg";
import { runCancellable } from "./cancellation";
import { poolOf, type Transaction } from "./database";
import type { Prisma } from "./generated/client";
import { BYTES } from "./unpack-rows";

/** A quoted literal has no type yet, so Postgres reads it just as it would a parameter. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `ARRAY[${value.map(literal).join(", ")}]`;
  if (value instanceof Date) return literal(value.toISOString());
  if (typeof value === "string" || typeof value === "number") return pg.escapeLiteral(String(value));
  throw new TypeError("COPY takes texts, numbers, times and lists of them");
}

/** COPY takes no parameters. */
function withLiterals({ strings, values }: Prisma.Sql): string {
  return strings.map((text, index) => (index === 0 ? text : literal(values[index - 1]) + text)).join("");
}

/** Passes on each message of a query's binary COPY. The first starts with the file's header, and the last has only its trailer. */
export function copyMessages(
  client: pg.ClientBase,
  select: Prisma.Sql,
  take: (message: Buffer) => void,
): Promise<void> {
  const text = `COPY (${withLiterals(select)}) TO STDOUT (FORMAT binary)`;
  return new Promise((resolve, reject) => {
    const end = (error?: Error): void => (error ? reject(error) : resolve());
    function handleCopyData({ chunk }: { chunk: Buffer }): void {
      try {
        take(chunk);
      } catch (error) {
        end(error as Error);
      }
    }
    client.query(Object.assign(new pg.Query(text, end), { handleCopyData }));
  });
}

/** Where each field of a message starts and ends, in turn. */
function findFields(message: Buffer, start: number, bounds: number[]): void {
  for (let [at, count] = [start + BYTES.fieldCount, 0]; at < message.length;) {
    bounds[count++] = at + BYTES.fieldLength;
    bounds[count++] = at += BYTES.fieldLength + message.readUInt32BE(at);
  }
}

/**
 * Passes on the rows of a query, none of whose fields may be null, in Postgres's binary form: a text is its UTF-8. The
 * driver would decode every field, only for an export to encode it again. Field n is from `bounds[2n]` up to
 * `bounds[2n + 1]`. Both arguments are reused after `take` returns.
 */
export async function copyRows(
  db: Transaction,
  select: Prisma.Sql,
  take: (bytes: Buffer, bounds: number[]) => void,
): Promise<void> {
  const bounds: number[] = [];
  const pool = poolOf(db);
  if (!pool) throw new Error("COPY needs a connection of its own");
  let start = BYTES.fileHeader;
  await runCancellable(pool, (client) =>
    copyMessages(client, select, (message) => {
      if (message.length > start + BYTES.fieldCount) {
        findFields(message, start, bounds);
        take(message, bounds);
      }
      start = 0;
    }),
  );
}
