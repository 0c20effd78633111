import { startOfHour } from "date-fns";
import fc from "fast-check";
import { expect } from "vitest";
import { saveConfig } from "@/lib/server/configs/save-config";
import { addApp, test } from "@/testing/database";
import { countActivity } from "./count-activity";
import { listActivity } from "./read-activity";

const QUARTER = 15 * 60_000;
const start = startOfHour(new Date()).getTime();
const moment = fc
  .oneof(
    fc.nat(5 * QUARTER),
    fc.nat(5).map((quarter) => quarter * QUARTER),
  )
  .map((offset) => new Date(start + offset));

test("the chart counts what the list shows, wherever the period cuts a quarter of an hour", async ({ admin }) => {
  const app = await addApp(admin, "a: 1\n");
  for (const [index, time] of fc.sample(moment, { seed: 1, numRuns: 40 }).entries())
    await saveConfig({ ...admin, now: () => time }, await app(), { base_version: index + 1, content: `b: ${index}\n` });
  const anyFilters = fc.record(
    {
      from: moment,
      to: moment,
      app: fc.constantFrom((await app()).name, "other"),
      actor: fc.constantFrom(admin.actor.id, "other"),
      status: fc.constantFrom("applied", "pending"),
    },
    { requiredKeys: [] },
  );

  await fc.assert(
    fc.asyncProperty(anyFilters, async (filters) => {
      const { items } = await listActivity(admin, { ...filters, limit: 100 });
      const listed = items.map(({ created_at: time }) => Math.floor(Date.parse(time) / QUARTER) * QUARTER);
      const { buckets } = await countActivity(admin, filters);
      expect(buckets.flatMap(({ start, count }) => Array(count).fill(Date.parse(start)))).toEqual(listed);
    }),
    { seed: 2, numRuns: 300 },
  );
});
