import { startOfHour, subHours } from "date-fns";
import fc from "fast-check";
import { expect } from "vitest";
import { ingest } from "@/lib/server/request-logs/ingest";
import { fromNative } from "@/lib/server/request-logs/prepare/prepare-rows";
import { addApp, keyFor, test } from "@/testing/database";
import { totalsByStep } from "./minutes";

const MINUTE = 60_000;
const offset = fc.oneof(
  fc.nat(10 * MINUTE - 1),
  fc.nat(9).map((minute) => minute * MINUTE),
);
const request = fc.record({
  offset,
  status: fc.constantFrom(200, 500),
  isBlocked: fc.boolean(),
  seconds: fc.option(fc.nat(5)),
  cost: fc.option(fc.nat(9)),
});
const sum = (values) => values.reduce((total, value) => total + (value ?? 0), 0);

test("a chart's totals are those of its requests, wherever the period cuts a minute and however often they were sent", async ({
  admin,
}) => {
  const writer = keyFor(admin, "logs:write", await (await addApp(admin, "a: 1"))());
  const start = startOfHour(subHours(new Date(), 2)).getTime();
  const requests = fc.sample(request, { seed: 1, numRuns: 300 });
  const rows = requests.map(({ offset, status, isBlocked, seconds, cost }, index) => ({
    request: { id: `row-${index}`, timestamp: new Date(start + offset).toISOString(), status_code: status },
    guardrails: { is_blocked: isBlocked },
    latency_ms: { total: seconds && seconds * 1000 },
    cost_usd: cost,
  }));
  for (const batch of [rows.slice(0, 200), rows.slice(100)]) await ingest(writer, batch, fromNative);
  const edges = [0, 5, 10].map((minute) => new Date(start + minute * MINUTE));

  await fc.assert(
    fc.asyncProperty(offset, offset, async (one, other) => {
      const [from, to] = [Math.min(one, other), Math.max(one, other)];
      const within = requests.filter(({ offset }) => offset >= from && offset <= to);
      const expected = [1, 2].flatMap((step) => {
        const own = within.filter(({ offset }) => offset < 5 * MINUTE === (step === 1));
        const timed = own.flatMap(({ seconds }) => seconds ?? []);
        const totals = {
          step,
          requests: own.length,
          errors: own.filter(({ status, isBlocked }) => status === 500 && !isBlocked).length,
          blocks: own.filter(({ isBlocked }) => isBlocked).length,
          latency: timed.length > 0 ? sum(timed) / timed.length : null,
          cost: sum(own.map(({ cost }) => cost)),
        };
        return own.length > 0 ? [totals] : [];
      });
      const scope = { tenantId: admin.tenantId, from: new Date(start + from), to: new Date(start + to) };
      const totals = await totalsByStep(admin, scope, edges);
      expect(totals.toSorted((left, right) => left.step - right.step)).toEqual(expected);
    }),
    { seed: 1, numRuns: 40 },
  );
});
