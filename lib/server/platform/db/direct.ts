import { hash } from "node:crypto";
import type { Pool, PoolClient, QueryResult } from "pg";
import { poolOf, type Database, type Transaction } from "./database";
import { Prisma } from "./generated/client";

export type RawSql = Pick<Transaction, "$queryRaw" | "$executeRaw">;

/** Postgres keeps the plan of a named statement for as long as the connection lasts. */
type Planning = "each time" | "once";

function on(connection: Pool | PoolClient, planning: Planning): RawSql {
  function run(strings: TemplateStringsArray, given: unknown[]): Promise<QueryResult<object>> {
    const { text, values } = Prisma.sql(strings, ...given);
    return connection.query({
      text,
      values,
      name: planning === "once" ? hash("sha256", text, "base64url") : undefined,
    });
  }
  return {
    $queryRaw: async (strings: TemplateStringsArray, ...values: unknown[]) => (await run(strings, values)).rows,
    $executeRaw: async (strings: TemplateStringsArray, ...values: unknown[]) => (await run(strings, values)).rowCount,
  } as unknown as RawSql;
}

/**
 * The same tagged SQL, straight to the driver, for the calls that are made most or carry most. Prisma copies each value
 * several times, and prepares no statement. Unlike through Prisma, a bigint comes back as a string.
 */
export function direct(db: Transaction, planning: Planning = "once"): RawSql {
  const pool = poolOf(db);
  return pool ? on(pool, planning) : db;
}

export async function directTransaction<Result>(
  db: Database,
  work: (tx: RawSql) => Promise<Result>,
  planning: Planning = "once",
): Promise<Result> {
  const client = await poolOf(db)?.connect();
  if (!client) return db.$transaction(work);
  let isBroken = false;
  try {
    await client.query("BEGIN");
    const result = await work(on(client, planning));
    await client.query("COMMIT");
    return result;
  } catch (error) {
    await client.query("ROLLBACK").catch(() => (isBroken = true));
    throw error;
  } finally {
    client.release(isBroken);
  }
}
