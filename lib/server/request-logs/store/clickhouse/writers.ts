// Postgres says which of ClickHouse's rows count. Each row carries the id of the writer that sent it, and Postgres keeps,
// for each writer, the last number that was committed with the ledger. A writer is given up at its first failure, so
// whatever it sent beyond that number stays hidden for good, even after those numbers have gone to other rows.
import { randomInt } from "node:crypto";
import type { Transaction } from "@/lib/server/platform/db/database";
import { Prisma } from "@/lib/server/platform/db/generated/client";

export type Writer = { id: number; last_entry: number };

/** `writers` leaves out those of a day that is still being moved. */
export type Whereabouts = { writers: Writer[]; usesPostgres: boolean };

export const newWriterId = (): number => randomInt(2 ** 48 - 1);

/** Where a tenant's requests are, in one statement and so as of one moment. */
export async function readWhereabouts(db: Transaction, tenantId: string): Promise<Whereabouts> {
  const [row] = await db.$queryRaw<Whereabouts[]>`
    SELECT coalesce(json_agg(json_build_object('id', id, 'last_entry', last_entry)), '[]') AS writers,
      EXISTS (SELECT FROM logs.requests WHERE tenant_id = ${tenantId}::uuid) AS "usesPostgres"
    FROM logs.writers WHERE tenant_id = ${tenantId}::uuid AND moving_day IS NULL`;
  return row ?? { writers: [], usesPostgres: false };
}

/** `lastDay` is the newest day among the rows that it has just sent. */
export async function recordWriter(
  tx: Transaction,
  tenantId: string,
  { id, last_entry: lastEntry }: Writer,
  lastDay: string,
  isMoving: boolean,
): Promise<void> {
  await tx.$executeRaw`
    INSERT INTO logs.writers VALUES (${tenantId}::uuid, ${id}, ${lastEntry}, ${lastDay}::date, ${isMoving ? lastDay : null}::date)
    ON CONFLICT (tenant_id, id) DO UPDATE
    SET last_entry = excluded.last_entry, last_day = greatest(writers.last_day, excluded.last_day)`;
}

/** Whether ClickHouse holds requests of this tenant, or of any. */
export async function hasWriters(db: Transaction, tenantId?: string): Promise<boolean> {
  const own = tenantId ? Prisma.sql`WHERE tenant_id = ${tenantId}::uuid` : Prisma.empty;
  return (await db.$queryRaw<unknown[]>`SELECT 1 FROM logs.writers ${own} LIMIT 1`).length > 0;
}

/** For writers all of whose rows have expired. */
export async function forgetWritersBefore(db: Transaction, firstKept: string): Promise<void> {
  await db.$executeRaw`DELETE FROM logs.writers WHERE last_day < ${firstKept}::date`;
}
