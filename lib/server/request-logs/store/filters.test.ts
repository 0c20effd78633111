import fc from "fast-check";
import { expect } from "vitest";
import { parseFilter, operatorsFor } from "@/lib/domain/logs/filters";
import { ingest } from "@/lib/server/request-logs/ingest";
import { fromNative } from "@/lib/server/request-logs/prepare/prepare-rows";
import { addApp, keyFor, test } from "@/testing/database";
import { logsOf } from "./choose-store";
import { readLines } from "./lines";

const TEXTS = ["a", "A", "ab", "b%", "_", "é", "É", "\\", "10", "9", "it's"];
const NUMBERS = [0, 1, 9, 10, 200];
const FIELDS = {
  model: "text",
  span_name: "text",
  status_code: "number",
  max_tokens: "number",
  stream: "boolean",
  plan: "text",
};
const POOLS = { text: TEXTS, number: NUMBERS, boolean: [true, false] };

const rowOf = fc.record(
  Object.fromEntries(
    Object.entries(FIELDS).map(([field, type]) => [
      field,
      fc.constantFrom(...POOLS[type], ...(type === "boolean" ? [] : [null])),
    ]),
  ),
);
const conditionOf = fc.constantFrom(...Object.keys(FIELDS)).chain((field) =>
  fc.constantFrom(...operatorsFor(FIELDS[field])).chain((operator) =>
    fc.record({
      field: fc.constant(field),
      operator: fc.constant(operator),
      connector: fc.constantFrom("AND", "OR"),
      value: fc.array(fc.constantFrom(...POOLS[operator === "isnull" ? "boolean" : FIELDS[field]]), {
        minLength: 1,
        maxLength: /^(?:[lg]te?|isnull)$/.test(operator) ? 1 : 3,
      }),
    }),
  ),
);

const PLAIN = {
  "": (have, want) => have === want,
  in: (have, want) => have === want,
  iexact: (have, want) => have.toLowerCase() === want.toLowerCase(),
  contains: (have, want) => have.includes(want),
  icontains: (have, want) => have.toLowerCase().includes(want.toLowerCase()),
  startswith: (have, want) => have.startsWith(want),
  endswith: (have, want) => have.endsWith(want),
  lt: (have, want) => have < want,
  lte: (have, want) => have <= want,
  gt: (have, want) => have > want,
  gte: (have, want) => have >= want,
};

function holds(row, { field, operator, value }) {
  const have = row[field];
  if (operator === "isnull") return (have === null) === value[0];
  if (operator === "not") return !value.includes(have);
  if (have === null) return false;
  // Metadata is compared as a number when it is compared with one.
  if (field === "plan" && /^[lg]te?$/.test(operator) && /^\d+$/.test(value[0]))
    return PLAIN[operator](Number(have), Number(value[0]));
  return value.some((want) => PLAIN[operator](have, want));
}

function matches(row, conditions) {
  let [earlier, current] = [false, true];
  conditions.forEach((condition, index) => {
    if (index > 0 && condition.connector === "OR") [earlier, current] = [earlier || current, true];
    current &&= holds(row, condition);
  });
  return earlier || current;
}

test("a filter finds in the store what a plain evaluator finds in memory", async ({ admin }) => {
  const rows = fc.sample(rowOf, { seed: 1, numRuns: 80 });
  const timestamp = new Date().toISOString();
  const records = rows.map(({ model, status_code, stream, span_name, max_tokens, plan }, index) => ({
    request: { id: String(index), timestamp, model, status_code, stream },
    tokens: { max_requested: max_tokens },
    attributes: { span_name },
    metadata: { extra_data: { plan } },
  }));
  expect(
    (await ingest(keyFor(admin, "logs:write", await (await addApp(admin, "a: 1"))()), records, fromNative)).accepted,
  ).toBe(80);
  await fc.assert(
    fc.asyncProperty(fc.array(conditionOf, { maxLength: 4 }), async (conditions) => {
      const scope = { tenantId: admin.tenantId, filters: [parseFilter(conditions)] };
      const expected = new Set([...rows.keys()].filter((index) => matches(rows[index], conditions)));
      const found = await logsOf(admin).page(scope, { isDescending: false }, 0, 100);
      expect(new Set(found.map((row) => Number(row.unique_id)))).toEqual(expected);

      const { value } = await readLines(admin, scope, { entriesUpTo: 80 }, { names: new Map() }).next();
      const exported = value?.bytes.toString().trimEnd().split("\n") ?? [];
      expect(new Set(exported.map((line) => Number(JSON.parse(line).request.id)))).toEqual(expected);
    }),
    { seed: 2, numRuns: 400 },
  );
});
