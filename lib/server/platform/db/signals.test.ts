import { expect } from "vitest";
import { test } from "@/testing/database";
import { Signals } from "./signals";

test("a watcher is woken by its topic, and also when the listener was cut and may have missed it", async ({ pool }) => {
  const signals = new Signals(pool);
  const [watch, never] = [signals.watch(["app:one"]), new AbortController().signal];
  // The first signal is the one that everyone gets once the listener is up.
  expect(await watch.next(never)).toBe(true);
  await pool.query("SELECT pg_notify('gatebook', 'app:one')");
  expect(await watch.next(never)).toBe(true);
  expect(await watch.next(AbortSignal.timeout(20))).toBe(false);

  const cut = await pool.query(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'",
  );
  expect([cut.rowCount, await watch.next(never)]).toEqual([1, true]);
  const last = watch.next(never);
  signals.close();
  expect(await last).toBe(false);
});
