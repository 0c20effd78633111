// While a synchronous standby is missing, a commit waits for ever, and so does all that queues behind it in the process.
import type pg from "pg";
import { runCancellable } from "./cancellation";

export const COMMIT_LIMIT_MS = 15_000;
export const UNCONFIRMED_MESSAGE = "The database did not confirm a commit";

const WRITES = /\b(?:INSERT INTO|UPDATE .+ SET|DELETE FROM) /;

/** It hangs up, because after a request to cancel, Postgres would report success for what only the primary has. */
export function withinLimit<Result>(client: pg.Client, commit: Promise<Result>, limitMs: number): Promise<Result> {
  const limit = setTimeout(() => client.connection.stream.destroy(new Error(UNCONFIRMED_MESSAGE)), limitMs);
  return commit.finally(() => clearTimeout(limit));
}

/**
 * A write outside a transaction commits too, and may first wait for a lock. This is for the server, whose writes of that
 * kind are small.
 */
export function limitLoneWrites(pool: pg.Pool, limitMs = 2 * COMMIT_LIMIT_MS): void {
  const plain = pool.query.bind(pool);
  pool.query = ((config: pg.QueryConfig, values?: unknown[]) =>
    WRITES.test(config.text)
      ? runCancellable(pool, (client) => withinLimit(client, client.query(config, values), limitMs))
      : plain(config, values)) as typeof plain;
}
