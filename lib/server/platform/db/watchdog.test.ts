import { once } from "node:events";
import net from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect } from "vitest";
import { test } from "@/testing/database";
import { openPool } from "./database";
import { Watchdog } from "./watchdog";

test("a thread that is blocked again and again is not taken for a silent database", async ({ pool }) => {
  const client = await pool.connect();
  const watchdog = new Watchdog(pool);
  const verdicts = [];
  for (let round = 0; round < 4; round++) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1600);
    await nextTurn();
    verdicts.push(watchdog.outage);
  }
  watchdog.stop();
  client.release();
  expect(verdicts).toEqual([undefined, undefined, undefined, undefined]);
});

test("a database that says nothing is noticed", async () => {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const watchdog = new Watchdog(openPool(`postgresql://nobody@127.0.0.1:${server.address().port}/none`));
  await expect.poll(() => watchdog.outage, { timeout: 20_000 }).toBe("away");
  watchdog.stop();
  server.close();
});
