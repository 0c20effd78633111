import { hash } from "node:crypto";
import pg from "pg";
import { describeFault, log } from "@/lib/server/platform/log";
import { cancelAbandonedQueries } from "./cancellation";
import { COMMIT_LIMIT_MS } from "./commit-limit";
import { connectionSettings } from "./connection-settings";
import { Prisma, PrismaClient } from "./generated/client";
import { outageOf } from "./outages";
import { isPooled } from "./pooler";
import { SerialAdapter } from "./serial-adapter";
import { setUpSession, type PoolerSetting } from "./session";

export type Transaction = Prisma.TransactionClient;
export type Database = Transaction & Pick<PrismaClient, "$transaction">;

export const POOL_SIZE = 16;
export const APPLICATION_NAME = "gatebook";

const behindPooler = new WeakMap<pg.Pool, boolean>();

/** As its newest connection found it. */
export function isBehindPooler(pool: pg.Pool): boolean {
  return behindPooler.get(pool) ?? false;
}

export function openPool(url: string, pooler: PoolerSetting = "auto"): pg.Pool {
  const pool = new pg.Pool({
    ...connectionSettings(url),
    application_name: APPLICATION_NAME,
    keepAlive: true,
    max: POOL_SIZE,
    connectionTimeoutMillis: 10_000,
    // The pool waits for the promise, though its types do not say so.
    onConnect: (client): unknown => setUpSession(client as pg.Client, pooler),
  });
  cancelAbandonedQueries(pool);
  pool.on("error", (error) => log.warn({ fault: describeFault(error).code }, "An idle database connection was lost"));
  // A connection that breaks while it is lent out fails its query; without a listener it would also end the process.
  pool.on("connect", (client) => client.on("error", () => undefined));
  pool.on("connect", (client) => behindPooler.set(pool, isPooled(client)));
  return pool;
}

const PREPARED = "/* prepared */";

/**
 * SQL whose plan Postgres keeps for as long as a direct connection lasts. It is for the few statements that are sent most, and
 * whose best plan does not depend on their values.
 */
export function prepared([first, ...rest]: TemplateStringsArray, ...values: unknown[]): Prisma.Sql {
  return Prisma.sql([`${PREPARED}${first}`, ...rest], ...values);
}

/** A statement without a name is planned each time. */
const statementNameGenerator = ({ sql }: { sql: string }): string =>
  sql.startsWith(PREPARED) ? hash("sha256", sql, "base64url") : "";

const pools = new WeakMap<Transaction, pg.Pool>();

export function databaseOn(pool: pg.Pool, commitLimitMs = COMMIT_LIMIT_MS): Database {
  const db = new PrismaClient({
    adapter: new SerialAdapter(pool, { statementNameGenerator }, commitLimitMs),
    transactionOptions: { maxWait: 15_000, timeout: 60_000 },
  });
  pools.set(db, pool);
  return db;
}

/** None for a transaction, or a client that stands for one, as the demo's does. */
export function poolOf(db: Transaction): pg.Pool | undefined {
  return pools.get(db);
}

export function isUniqueViolation(error: unknown): boolean {
  return error instanceof Prisma.PrismaClientKnownRequestError && error.code === "P2002";
}

/** Away, read-only or held up. To try the same work again at once would only double the wait, or repeat a commit. */
export function isUnreachable(error: unknown): boolean {
  return outageOf(error) !== undefined;
}

/** Postgres rejects a malformed uuid with an error, where the right answer is "not found". */
export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}

/** In a LIKE pattern, `%` and `_` would be wildcards. */
export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, "\\$&");
}

export function containing(text: string): { contains: string; mode: "insensitive" } {
  return { contains: escapeLike(text), mode: "insensitive" };
}

const fieldNames = new Map<string, string>();

function toFieldName(column: string): string {
  const name = fieldNames.get(column) ?? column.replace(/_(.)/g, (_match, letter: string) => letter.toUpperCase());
  fieldNames.set(column, name);
  return name;
}

/** A row of `SELECT *`, with the names that Prisma's model gives its columns. */
export function asModel<Model>(row: object): Model {
  return Object.fromEntries(Object.entries(row).map(([column, value]) => [toFieldName(column), value])) as Model;
}
