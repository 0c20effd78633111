import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { test as base, expect } from "vitest";
import { WorkerPool } from "@/lib/server/platform/worker-pool";
import { runTask } from "./run-task";

/** A thread that waits until the test opens its gate, so that no timing is involved. */
const GATED = `export default ({ input }) => { if (input.gate) Atomics.wait(input.gate, 0, 0); return { result: "done" }; };`;

const test = base.extend({
  workers: async ({ task: _task }, provide) => {
    const folder = mkdtempSync(path.join(os.tmpdir(), "gatebook-pool-"));
    writeFileSync(path.join(folder, "worker.mjs"), GATED);
    const workers = new WorkerPool(path.join(folder, "worker.mjs"));
    await provide(workers);
    await workers.close();
    rmSync(folder, { recursive: true });
  },
});

const MEGABYTES_4 = "a".repeat(4 * 1024 * 1024);

test("a caller who fills its queue is told to wait, and holds up nobody else", async ({ workers }) => {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const call = (id, more) => runTask({ workers, actor: { id } }, "detect", { content: MEGABYTES_4, ...more });
  const waiting = Array.from({ length: 8 }, () => call("greedy", { gate }));
  await expect(call("greedy")).rejects.toMatchObject({ code: "rate_limited", retryAfterSeconds: 5 });
  expect(await call("other")).toBe("done");

  Atomics.store(gate, 0, 1);
  Atomics.notify(gate, 0);
  expect(await Promise.all(waiting)).toEqual(Array(8).fill("done"));
  expect(await call("greedy")).toBe("done");
});

test("a small text is read on the spot, unless its aliases could make it large", async ({ workers }) => {
  expect(await runTask({ workers }, "detect", { content: "model_list: [{ model_name: '*' }]" })).toBe("litellm");
  expect(await runTask({ workers }, "detect", { content: "a: &a [1]\nb: [*a, *a]" })).toBe("done");
});
