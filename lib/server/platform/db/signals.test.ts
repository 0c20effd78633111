import { expect } from "vitest";
import { test } from "@/testing/database";
import { Signals } from "./signals";

test("a watcher is woken by its topic, and also when the listener was cut and may have missed it", async ({ pool }) => {
  const signals = new Signals(pool);
  const [watch, never] = [signals.watch(["app:one"]), new AbortController().signal];
  const bystander = signals.watch(["app:two"]);
  // The first signal is the one that everyone gets once the listener is up.
  expect(await watch.next(never)).toBe(true);
  expect(await bystander.next(never)).toBe(true);
  // A listener that hears nothing wakes everyone too, so only the bystander's sleep shows that the topic arrived.
  async function expectOnlyItsWatcherWoken() {
    await pool.query("SELECT pg_notify('gatebook', 'app:one')");
    expect(await watch.next(never)).toBe(true);
    expect(await bystander.next(AbortSignal.timeout(20))).toBe(false);
    expect(await watch.next(AbortSignal.timeout(20))).toBe(false);
  }
  await expectOnlyItsWatcherWoken();

  const cut = await pool.query(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'",
  );
  expect([cut.rowCount, await watch.next(never)]).toEqual([1, true]);
  expect(await bystander.next(never)).toBe(true);
  await expectOnlyItsWatcherWoken();

  const last = watch.next(never);
  signals.close();
  expect(await last).toBe(false);
});
