import type { Pool, PoolClient } from "pg";
import { poolOf, type Database, type Transaction } from "./database";
import { Prisma } from "./generated/client";

export type RawSql = Pick<Transaction, "$queryRaw" | "$executeRaw">;

function on(connection: Pool | PoolClient): RawSql {
  const run = (
    strings: TemplateStringsArray,
    values: unknown[],
  ): Promise<{ rows: unknown[]; rowCount: number | null }> => {
    const query = Prisma.sql(strings, ...values);
    return connection.query(query.text, query.values);
  };
  return {
    $queryRaw: async (strings: TemplateStringsArray, ...values: unknown[]) => (await run(strings, values)).rows,
    $executeRaw: async (strings: TemplateStringsArray, ...values: unknown[]) => (await run(strings, values)).rowCount,
  } as unknown as RawSql;
}

/** The same tagged SQL, straight to the driver. Prisma copies each value several times, which tells at a megabyte a statement. */
export function direct(db: Database): RawSql {
  const pool = poolOf(db);
  return pool ? on(pool) : db;
}

export async function directTransaction<Result>(db: Database, work: (tx: RawSql) => Promise<Result>): Promise<Result> {
  const client = await poolOf(db)?.connect();
  if (!client) return db.$transaction(work);
  let isCommitted = false;
  try {
    await client.query("BEGIN");
    const result = await work(on(client));
    await client.query("COMMIT");
    isCommitted = true;
    return result;
  } finally {
    // Closing the connection rolls back.
    client.release(!isCommitted);
  }
}
