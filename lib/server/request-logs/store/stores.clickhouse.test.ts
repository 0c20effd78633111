import { startOfHour, subDays } from "date-fns";
import fc from "fast-check";
import { expect, inject, onTestFinished } from "vitest";
import { ExactNumber } from "@/lib/domain/logs/exact-json";
import { FIELD_NAMES, LOG_FIELDS } from "@/lib/domain/logs/fields";
import { operatorsFor, parseFilter } from "@/lib/domain/logs/filters";
import { SHOWN_FIELDS } from "@/lib/domain/logs/shown-fields";
import { timeSteps } from "@/lib/domain/time-steps";
import { verifyTenant } from "@/lib/server/audit/verification/verify-tenant";
import { databaseOn, openPool } from "@/lib/server/platform/db/database";
import { ingest } from "@/lib/server/request-logs/ingest";
import { moveLogs } from "@/lib/server/request-logs/move-logs";
import { fromNative } from "@/lib/server/request-logs/prepare/prepare-rows";
import { connectTo, newClickHouseDatabase } from "@/testing/clickhouse";
import { addApp, keyFor, test } from "@/testing/database";
import { copyDatabase } from "@/testing/postgres";
import { logsOf } from "./choose-store";
import { readLines } from "./lines";
import { totalsByStep } from "./minutes";
import { sampleVersion } from "./sample-version";

const START = startOfHour(subDays(new Date(), 3)).getTime();
const TEXTS = [
  ...[
    "",
    "a",
    "A",
    "ab",
    "b%",
    "_",
    "10",
    "9",
    "-1.5e2",
    "0.1",
    "it's",
    '"',
    "\\",
    "\\N",
    "a\tb\n",
    "{p0:String}",
    "?",
  ],
  ...["é", "É", "İ", "i", "ΟΔΟΣ", "οδοσ", "οδος", "ẞ", "ß", "😀", "\uFFFD", "chat", "failed", "prod", "Test", "one"],
  "x".repeat(300),
];
const NUMBERS = [0, 1, 9, 200, 500, 0.1, 0.30000000000000004, 1234.5678901234567, 1.2345678901234568e-7];
const TIMES = [0, 1, 59_999, 60_000, 86_400_000, 86_400_001, 150_000_000].map((offset) => START + offset);
const POOLS = {
  text: TEXTS,
  number: [...NUMBERS, ...NUMBERS.map((number) => number / 1000), -150],
  boolean: [true, false],
  time: [...TIMES.map((time) => new Date(time).toISOString()), "9998-01-01"],
};

const any = (values) => fc.constantFrom(...values);
const maybe = (values) => fc.option(any(values), { freq: 3 });
const [text, amount, count] = [maybe(TEXTS), maybe(NUMBERS), maybe([0, 1, 9, 200, 500])];
const nested = maybe([...TEXTS, 9, [{ b: "é/", a: 1e21 }], { id: new ExactNumber("123456789012345678901234567890") }]);
const rowOf = fc.record({
  request: fc.record({
    id: fc.tuple(any(TEXTS), fc.nat(30)).map((parts) => parts.join("")),
    timestamp: any(TIMES).map((time) => new Date(time).toISOString()),
    model: text,
    provider: text,
    status_code: count,
    error_message: text,
    stream: fc.boolean(),
  }),
  tokens: fc.record({ request: count, response: count, max_requested: count }),
  latency_ms: fc.record({ total: amount, first_response: amount, quilr_processing: amount }),
  guardrails: fc.record({ is_blocked: fc.boolean() }),
  payload: fc.record({ request_text: nested, response_text: nested }),
  metadata: fc.record({
    user_email: text,
    conversation_id: text,
    extra_data: fc.dictionary(any(["plan", "user", "organization", "it's", "a.b", ""]), nested, {
      noNullPrototype: true,
    }),
  }),
  cost_usd: amount,
  config_version: maybe([1, 2]),
  environment: any(["prod", "prod", "test"]),
  attributes: fc.record({
    log_type: maybe(["other", "chat"]),
    span_name: text,
    gateway_call_id: text,
    foundation_model: text,
    temperature: maybe([...NUMBERS, 1e20, -150]),
    used_custom_credential: maybe([true, false]),
  }),
});

const TYPES = {
  ...Object.fromEntries(FIELD_NAMES.map((name) => [name, LOG_FIELDS[name].type])),
  ...SHOWN_FIELDS,
  ...Object.fromEntries(["plan", "it's", "a.b", "", "absent"].map((name) => [`metadata__${name}`, "text"])),
};
const conditionOf = any(Object.keys(TYPES)).chain((field) =>
  any(operatorsFor(TYPES[field])).chain((operator) =>
    fc.record({
      field: fc.constant(field),
      operator: fc.constant(operator),
      connector: any(["AND", "OR"]),
      value: fc.array(any(POOLS[operator === "isnull" ? "boolean" : TYPES[field]]), {
        minLength: 1,
        maxLength: /^(?:[lg]te?|isnull)$/.test(operator) ? 1 : 4,
      }),
    }),
  ),
);

/** A sum of doubles depends on its order in the last digits. */
const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_name, inner) => (typeof inner === "number" ? +inner.toPrecision(10) : inner)));

/** Everything that the routes ask of a store. */
async function answers(stores, scope, { sort, offset, limit, entry }) {
  const logs = logsOf(stores);
  const page = await logs.page(scope, sort, offset, limit);
  const lines = [];
  for await (const { bytes } of readLines(
    stores,
    scope,
    { after: page[0], entriesAfter: 3, entriesUpTo: 280 },
    { names: new Map() },
  ))
    lines.push(bytes);
  const period = { from: new Date(START), to: new Date(TIMES.at(-1)), ...scope };
  const totals = await totalsByStep(stores, period, timeSteps(period.from, period.to));
  return {
    page,
    count: await logs.count(scope, 200),
    summaries: await logs.summaries(scope, page[0], limit),
    entry: await logs.entry(scope, entry),
    decisions: await logs.decisions(scope, entry, limit),
    lines: Buffer.concat(lines).toString(),
    totals: rounded(totals.sort((one, other) => one.step - other.step)),
    values: await logs.valuesInUse(scope, ["model", "status", "log_type", "customer_identifier"]),
    range: await logs.entryRange(scope),
  };
}

/** The same tenant, apps and ledgers in another database, whose logs go to a ClickHouse of its own. */
async function twinOf(admin, pool, url) {
  // A database that is in use cannot be copied.
  while (pool.totalCount > 0) (await pool.connect()).release(true);
  const [own, database] = [openPool(await copyDatabase(inject("postgresUrl"), url)), newClickHouseDatabase()];
  const clickhouse = connectTo(database.url);
  onTestFinished(() => Promise.all([own.end(), clickhouse.close(), database.drop()]));
  return { ...admin, db: databaseOn(own), clickhouse };
}

test(
  "given the same rows, Postgres, ClickHouse, the two together and moved rows answer alike",
  { timeout: 300_000 },
  async ({ admin, pool, url }) => {
    const apps = [
      await (await addApp(admin, "a: 1", "generic", "one"))(),
      await (await addApp(admin, "a: 1", "generic", "ab"))(),
    ];
    const [direct, mixed, moved] = [
      await twinOf(admin, pool, url),
      await twinOf(admin, pool, url),
      await twinOf(admin, pool, url),
    ];
    const inPostgres = (ctx) => ({ ...ctx, clickhouse: undefined });
    const rows = fc.sample(rowOf, { seed: 1, numRuns: 300 });
    for (let batch = 0; batch < 6; batch++) {
      // The later batches repeat some rows of the earlier ones.
      const sent = [...rows.slice(batch * 50, batch * 50 + 50), ...rows.slice(0, batch * 5)];
      const receipts = [];
      for (const ctx of [inPostgres(admin), direct, batch < 3 ? inPostgres(mixed) : mixed, inPostgres(moved)])
        receipts.push(await ingest(keyFor(ctx, "logs:write", apps[batch % 2]), sent, fromNative));
      expect(receipts).toEqual(Array(4).fill({ ...receipts[0], rejected: [] }));
    }
    for await (const step of moveLogs(moved.clickhouse, moved.db)) expect(step.state).not.toBe("waiting");
    const others = { direct, mixed, moved };

    for (const [name, ctx] of Object.entries({ postgres: inPostgres(admin), ...others })) {
      const { type, problem } = await verifyTenant(ctx, () => undefined);
      expect(problem ?? type, name).toBe("verified");
      for (const version of [1, 2])
        expect(rounded(await sampleVersion(ctx, apps[0], version, "first"))).toEqual(
          rounded(await sampleVersion(inPostgres(admin), apps[0], version, "first")),
        );
    }

    // Each field with each of its operators, and then mixtures of them through every kind of read.
    const single = Object.entries(TYPES).flatMap(([field, type], place) =>
      operatorsFor(type).map((operator, index) => {
        const values = any(POOLS[operator === "isnull" ? "boolean" : type]);
        const numRuns = /^(?:[lg]te?|isnull)$/.test(operator) ? 1 : 5;
        return { field, operator, connector: "AND", value: fc.sample(values, { seed: place * 100 + index, numRuns }) };
      }),
    );
    const many = {
      field: "model",
      connector: "AND",
      value: [...Array.from({ length: 999 }, (_, index) => `${index}`.repeat(60)), "AB"],
    };
    for (const condition of [...single, { ...many, operator: "icontains" }, { ...many, operator: "not" }]) {
      const scope = { tenantId: admin.tenantId, filters: [parseFilter([condition])] };
      const found = async (ctx) => (await logsOf(ctx).summaries(scope, undefined, 999)).map(({ entry }) => entry);
      expect(await found(direct), JSON.stringify(condition).slice(0, 500)).toEqual(await found(inPostgres(admin)));
    }

    let matched = 0;
    const question = fc.record({
      sort: fc.record({
        field: any([undefined, "cost", "latency", "time_to_first_token", "prompt_tokens"]),
        isDescending: fc.boolean(),
      }),
      offset: any([0, 0, 3, 40, 170]),
      limit: any([1, 7, 400]),
      entry: fc.nat(320),
    });
    const period = fc.option(fc.tuple(any(TIMES), any(TIMES)));
    await fc.assert(
      fc.asyncProperty(
        fc.array(conditionOf, { maxLength: 3 }),
        maybe(apps),
        period,
        question,
        any(Object.keys(others)),
        async (conditions, app, times, asked, name) => {
          const scope = {
            tenantId: admin.tenantId,
            filters: [parseFilter(conditions)],
            ...(app && { appIds: [app.id] }),
            ...(times && { from: new Date(Math.min(...times)), to: new Date(Math.max(...times)) }),
          };
          const expected = await answers(inPostgres(admin), scope, asked);
          matched += Number(expected.count > 0);
          expect(await answers(others[name], scope, asked)).toEqual(expected);
        },
      ),
      { seed: 2, numRuns: 75, endOnFailure: true },
    );
    expect(matched).toBeGreaterThan(35);
  },
);
