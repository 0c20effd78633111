import { expect } from "vitest";
import * as api from "@/lib/contracts/events";
import { test } from "@/testing/database";
import { countEvents } from "./count-events";
import { listEvents } from "./list-events";

const [EVENTS, QUIET] = [24_000, 12];
const sum = (buckets, field) => buckets.reduce((total, bucket) => total + bucket[field], 0);

test("a common word is estimated only for those who ask, and all else is counted exactly", async ({ admin, pool }) => {
  // Every eighth has the word, which is the rhythm that evenly spaced probes would fall into. The last few come an hour later.
  await pool.query(`
    INSERT INTO audit_events SELECT gen.* FROM audit_events e, generate_series(2, ${EVENTS}) AS n, jsonb_populate_record(e, jsonb_build_object(
      'id', gen_random_uuid(), 'sequence', n, 'canonical', '{}',
      'event_time', e.event_time + CASE WHEN n > ${EVENTS - QUIET} THEN interval '1 hour' ELSE '0' END,
      'outcome', CASE WHEN n % 800 = 0 OR n BETWEEN 2 AND 3000 AND n % 8 <> 0 THEN 'failure' ELSE 'success' END,
      'search_text', CASE WHEN n % 8 = 0 THEN 'plum' WHEN n % 1000 = 1 THEN 'kiwi' ELSE '' END)) AS gen WHERE e.sequence = 1
    ON CONFLICT DO NOTHING;
    UPDATE ledgers SET size = ${EVENTS} WHERE name = 'audit'`);
  const ctx = { ...admin, now: () => new Date(Date.now() + 2 * 3_600_000) };
  const list = (query) => listEvents(ctx, { ...api.listEvents.query.parse(query), page: 1 });
  const count = (query) => countEvents(ctx, api.countEvents.query.parse(query));

  const exact = await list({ search: "plum" });
  expect(exact).toMatchObject({ total: EVENTS / 8, is_estimate: false });
  const estimated = await list({ search: "plum", estimate: "true" });
  expect(estimated).toMatchObject({ is_estimate: true, next_cursor: exact.next_cursor });
  expect(Math.abs(estimated.total / exact.total - 1)).toBeLessThan(0.1);

  const { buckets, is_estimate } = await count({ search: "plum", estimate: "true" });
  expect(is_estimate).toBe(true);
  expect(Math.abs(sum(buckets, "count") / exact.total - 1)).toBeLessThan(0.1);
  expect(Math.abs(sum(buckets, "failures") - EVENTS / 800)).toBeLessThan(15);
  expect(buckets.findLast((bucket) => bucket.count > 0)).toMatchObject({ count: 2 });
  expect(sum((await count({ search: "plum" })).buckets, "count")).toBe(exact.total);

  expect(await list({ search: "kiwi", estimate: "true" })).toMatchObject({ total: 23, is_estimate: false });
  expect(await list({ search: "plum", outcome: "failure", estimate: "true" })).toMatchObject({ total: 30 });
  expect(await count({ search: "kiwi", estimate: "true" })).toMatchObject({ is_estimate: false });
});
