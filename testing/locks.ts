import { expect } from "vitest";
import { outcomesOf } from "./database";

export async function expectWaiting(pool, count) {
  const waiting = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
  await expect.poll(async () => (await pool.query(waiting)).rowCount, { timeout: 20_000 }).toBe(count);
}

/** Runs `first` in a transaction, which goes on with `last` once `rival` waits for it. Returns how the rival ended. */
export async function stageRace(ctx, pool, { first, rival, last }) {
  let outcomes;
  await ctx.db.$transaction(async (db) => {
    await first({ ...ctx, db });
    outcomes = outcomesOf([rival()]);
    await expectWaiting(pool, 1);
    await last?.({ ...ctx, db });
  });
  return (await outcomes)[0];
}
