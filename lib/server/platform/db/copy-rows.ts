import pg from "pg";
import { runCancellable } from "./cancellation";
import { poolOf, type Transaction } from "./database";
import type { Prisma } from "./generated/client";

/** The sizes in COPY's binary format. */
const BYTES = { fileHeader: 19, fieldCount: 2, fieldLength: 4 };

/** A quoted literal has no type yet, so Postgres reads it just as it would a parameter. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `ARRAY[${value.map(literal).join(", ")}]`;
  if (value instanceof Date) return literal(value.toISOString());
  if (typeof value === "string" || typeof value === "number") return pg.escapeLiteral(String(value));
  throw new TypeError("COPY takes texts, numbers, times and lists of them");
}

/** COPY takes no parameters. */
export function withLiterals({ strings, values }: Prisma.Sql): string {
  return strings.map((text, index) => (index === 0 ? text : literal(values[index - 1]) + text)).join("");
}

function decodeFields(message: Buffer, start: number): Buffer[] {
  const fields: Buffer[] = [];
  for (let at = start + BYTES.fieldCount; at < message.length;) {
    const end = at + BYTES.fieldLength + message.readUInt32BE(at);
    fields.push(message.subarray(at + BYTES.fieldLength, end));
    at = end;
  }
  return fields;
}

/**
 * Passes on the rows of a query, none of whose fields may be null, in Postgres's binary form: a text is its UTF-8. The
 * driver would decode every field, only for an export to encode it again. A field's memory is reused after `take` returns.
 */
export async function copyRows(db: Transaction, select: Prisma.Sql, take: (fields: Buffer[]) => void): Promise<void> {
  const text = `COPY (${withLiterals(select)}) TO STDOUT (FORMAT binary)`;
  const pool = poolOf(db);
  if (!pool) throw new Error("COPY needs a connection of its own");
  let start = BYTES.fileHeader;
  await runCancellable(
    pool,
    (client) =>
      new Promise<void>((resolve, reject) => {
        const end = (error?: Error): void => (error ? reject(error) : resolve());
        // Each row is a message. The first starts with the file's header, and the last has only its trailer.
        function handleCopyData({ chunk }: { chunk: Buffer }): void {
          try {
            if (chunk.length > start + BYTES.fieldCount) take(decodeFields(chunk, start));
            start = 0;
          } catch (error) {
            end(error as Error);
          }
        }
        client.query(Object.assign(new pg.Query(text, end), { handleCopyData }));
      }),
  );
}
