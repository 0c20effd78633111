import { subMinutes } from "date-fns";
import fc from "fast-check";
import { expect } from "vitest";
import { pageQuery } from "@/lib/contracts/common";
import { FILTER_COLUMNS, TIME_ORDERS } from "@/lib/contracts/event-filters";
import * as events from "@/lib/contracts/events";
import * as apis from "@/lib/contracts/log-apis";
import * as logs from "@/lib/contracts/logs";
import { FIELD_NAMES } from "@/lib/domain/logs/fields";
import { OPERATORS } from "@/lib/domain/logs/filters";
import {
  awkwardNumber,
  awkwardScalar,
  awkwardText,
  awkwardTime,
  CANARY,
  dataEdits,
  fuzzed,
  jsonText,
  mutatedData,
  mutatedText,
  outcomeOf,
  PATIENT,
  PLANTED_KEY,
  textEdits,
  withDataEdits,
  withTextEdits,
} from "@/lib/domain/testing/fuzz";
import { listApps } from "@/lib/server/apps/list-apps";
import { listActivity } from "@/lib/server/audit/activity/read-activity";
import { countEvents } from "@/lib/server/audit/events/count-events";
import { exportEvents } from "@/lib/server/audit/events/export-events";
import { listEvents } from "@/lib/server/audit/events/list-events";
import { listVersions } from "@/lib/server/configs/read-history";
import { readBody, readQuery } from "@/lib/server/http/read-input";
import { downloadLogs, findLogs } from "@/lib/server/request-logs/browse-logs";
import { exportLogs } from "@/lib/server/request-logs/export-logs";
import { ingest } from "@/lib/server/request-logs/ingest";
import { fromNative } from "@/lib/server/request-logs/prepare/prepare-rows";
import { listLogs } from "@/lib/server/request-logs/list-logs";
import { measureTraffic } from "@/lib/server/request-logs/measure-traffic";
import { addApp, keyFor, test } from "@/testing/database";
import { nativeRow } from "@/testing/log-samples";
import { encodeCursor } from "./paging";

const RUNS = 60;

function requestWith(parameters, body?) {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return new Request(`http://gatebook.test/?${new URLSearchParams(given)}`, body && { method: "POST", body });
}

const queryOf = ({ query }, parameters) => readQuery(requestWith(parameters), query);

/** Reads a streamed answer to its end, because its queries run only then. */
async function answerOf(call) {
  const { value, refusal } = await outcomeOf(call);
  expect(JSON.stringify(refusal ?? "")).not.toContain(CANARY);
  if (!(value instanceof Response)) return value;
  const text = await value.text();
  expect(text).not.toMatch(/^\{"type":"error"/m);
  return text;
}

/** Stored values that a cast in a filter could stumble over. */
async function addLogs(admin) {
  const writer = keyFor(admin, "logs:write", await (await addApp(admin, "a: 1"))());
  const rows = ["1e99", "1e999", "9".repeat(400), "1\n", "NaN", 5e-324, null, { a: 1 }].map((retries, index) => ({
    ...nativeRow(`row-${index}`, subMinutes(new Date(), 30 + index)),
    metadata: { extra_data: { retries } },
  }));
  expect(await ingest(writer, rows, fromNative)).toMatchObject({ accepted: rows.length });
  return writer;
}

const some = (fields) => fc.record(fields, { requiredKeys: [] });
const oneOf = (...values) => fc.constantFrom(...values);
/** Mostly valid, because one bad parameter hides what the others would do. */
const mostly = (valid) => fc.oneof({ arbitrary: valid, weight: 12 }, mutatedText(valid), awkwardNumber.map(String));
const time = fc.oneof(awkwardTime, mostly(fc.nat(90).map((minutes) => subMinutes(new Date(), minutes).toISOString())));
const text = fc.oneof(awkwardText, oneOf("app", "%", "\\", "GET", PLANTED_KEY, "é".repeat(500)));

test("a mutated cursor gives a page or a refusal", PATIENT, async ({ admin }) => {
  const writer = await addLogs(admin);
  const app = await (await addApp(admin, "a: 1", "generic", "other"))();
  const reader = keyFor(admin, "logs:export");
  const exported = async (cursor) => exportLogs(reader, queryOf(apis.exportLogs, { cursor, limit: "2" }));
  const nextOf = async (cursor) =>
    JSON.parse((await (await exported(cursor)).text()).trimEnd().split("\n").at(-1)).next_cursor;
  const midway = await nextOf();
  await ingest(
    writer,
    [1, 2, 3].map((id) => nativeRow(`late-${id}`, subMinutes(new Date(), 50))),
    fromNative,
  );

  const paged = (cursor) => queryOf({ query: pageQuery }, { cursor, limit: "1" });
  const eventsBy = (order) => (cursor) =>
    listEvents(admin, queryOf(events.listAuditLogs, { cursor, limit: "1", sort_by: order }));
  const lists = [
    (cursor) => listApps(admin, paged(cursor)),
    (cursor) => listActivity(admin, paged(cursor)),
    (cursor) => findLogs(admin, queryOf(logs.findLogs, { cursor, limit: "1" })),
    eventsBy("event_time"),
    eventsBy("target_id"),
  ];
  const starts = [
    ...(await Promise.all(lists.map(async (list) => [list, (await list()).next_cursor]))),
    [(cursor) => listVersions(admin, app, paged(cursor)), encodeCursor(1)],
    [exported, midway],
    [exported, await nextOf(midway)],
  ];
  const mutation = fc.oneof(fc.record({ outside: textEdits }), fc.record({ inside: textEdits }), {
    arbitrary: fc.record({ data: dataEdits, digits: fc.array(fc.nat(17), { minLength: 2, maxLength: 2 }) }),
    weight: 4,
  });
  function mutated(cursor, { outside, inside, data, digits }) {
    if (outside) return withTextEdits(cursor, outside);
    // The log export's cursor has its position in the clear, after the encoded part.
    const [encoded, ...position] = cursor.split(".");
    const cursorOf = (state) => [Buffer.from(state).toString("base64url"), ...position].join(".");
    const state = Buffer.from(encoded, "base64url").toString();
    if (inside) return cursorOf(withTextEdits(state, inside));
    if (/^\d/.test(state)) return encodeCursor(...state.split(".").map((_, at) => 10n ** BigInt(digits[at]) - 1n));
    return cursorOf(jsonText(withDataEdits(JSON.parse(state), data)));
  }
  for (const [list, cursor] of starts) expect(await answerOf(() => list(cursor))).toBeDefined();
  await fc.assert(
    fc.asyncProperty(fc.nat(starts.length - 1), mutation, async (index, edits) => {
      const [list, cursor] = starts[index];
      await answerOf(() => list(mutated(cursor, edits)));
    }),
    fuzzed(2 * RUNS),
  );
});

test("any filter on events gives an answer or a refusal", PATIENT, async ({ admin }) => {
  await addApp(admin, "a: 1");
  const list = fc.array(text, { maxLength: 3 }).map((items) => JSON.stringify(items));
  const free = ["event_name", "initiator_id", "target_id", "request_method", "request_path", "request_ip"];
  const parameter = fc.oneof(
    fc.tuple(oneOf("search", "app", ...free), text),
    fc.tuple(oneOf("tags", ...free.map((name) => `${name}s`)), mostly(list)),
    fc.tuple(oneOf("actions", "outcomes"), mutatedData(oneOf(["create"], ["success", "failure"])).map(jsonText)),
    fc.tuple(oneOf("start_date", "end_date"), time),
    fc.tuple(oneOf("period"), mostly(oneOf("1s", "0s", "7d12h", "999999w".repeat(5)))),
    fc.tuple(oneOf("sort_by"), mostly(oneOf(...TIME_ORDERS, ...FILTER_COLUMNS))),
    fc.tuple(oneOf("sort_order"), oneOf("asc", "desc")),
    fc.tuple(oneOf("page", "limit"), awkwardNumber.map(String)),
  );
  const uses = {
    list: (given) => listEvents(admin, queryOf(events.listAuditLogs, given)),
    count: (given) => countEvents(admin, queryOf(events.countEvents, given)),
    // Each export adds an event, so the search keeps a long run from exporting ever more.
    export: (given) => exportEvents(admin, queryOf(events.exportEvents, { search: "created", ...given }), "person"),
  };
  await fc.assert(
    fc.asyncProperty(oneOf(...Object.keys(uses)), fc.array(parameter, { maxLength: 4 }), async (use, parameters) => {
      await answerOf(() => uses[use](Object.fromEntries(parameters)));
    }),
    fuzzed(RUNS),
  );
  expect(await admin.db.$queryRaw`SELECT sequence FROM audit_events WHERE canonical LIKE ${`%${CANARY}%`}`).toEqual([]);
});

test("any filter on request logs gives an answer or a refusal", PATIENT, async ({ admin }) => {
  await addLogs(admin);
  const field = fc.oneof(oneOf(...FIELD_NAMES), oneOf("retries", "metadata__retries", "metadata__", "__proto__"), text);
  const scalar = fc.oneof(awkwardScalar, text, fc.nat(9), oneOf("1e99", "-1e-99", `${"9".repeat(30)}e99`, "true"));
  const conditions = fc.array(
    fc.record({
      field,
      operator: oneOf(...OPERATORS),
      value: fc.oneof(scalar, fc.array(scalar, { maxLength: 2 })),
      connector: oneOf("AND", "or"),
    }),
    { maxLength: 2 },
  );
  const where = fc.oneof({ arbitrary: conditions, weight: 4 }, mutatedData(conditions));
  const rarely = (value) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, value);
  const options = some({
    from: rarely(time),
    to: rarely(time),
    page: rarely(awkwardNumber.map(String)),
    sort_by: oneOf(...apis.LOG_SORTS, "-cost"),
    fetch_filters: oneOf("true", "false"),
    include_fields: rarely(text),
    format: oneOf("jsonl", "csv"),
  });
  async function search({ from, to, format: _format, ...rest }, inUrl, filters) {
    const request = requestWith({ ...rest, start_time: from, end_time: to, ...inUrl }, jsonText({ filters }));
    const [query, body] = [readQuery(request, apis.searchLogs.query), await readBody(request, apis.searchLogs.body)];
    return listLogs({ ctx: admin, query, body, request });
  }
  const browse = (use, contract) => (given, list) => use(admin, queryOf(contract, { ...given, where: jsonText(list) }));
  const asText = (value) => (typeof value === "string" ? value : jsonText(value ?? ""));
  const partsOf = (item) =>
    ["value", "connector"].map((part) => [`${asText(item?.field)}[${part}]`, asText(item?.[part])]);
  const uses = {
    find: browse(findLogs, logs.findLogs),
    traffic: browse(measureTraffic, logs.getTraffic),
    download: browse(downloadLogs, logs.downloadLogs),
    body: (given, list) => search(given, {}, Object.fromEntries(list.map((item) => [asText(item?.field), item]))),
    address: (given, list) => search(given, Object.fromEntries(list.flatMap(partsOf))),
    export: ({ from, to, page }) =>
      exportLogs(
        keyFor(admin, "logs:export"),
        queryOf(apis.exportLogs, { start_time: from, end_time: to, limit: page }),
      ),
  };
  const answered = new Set();
  await fc.assert(
    fc.asyncProperty(oneOf(...Object.keys(uses)), options, where, async (use, given, list) => {
      if (await answerOf(() => uses[use](given, list))) answered.add(use);
    }),
    fuzzed(RUNS),
  );
  expect(answered).toEqual(new Set(Object.keys(uses)));
  expect(await admin.db.$queryRaw`SELECT sequence FROM audit_events WHERE canonical LIKE ${`%${CANARY}%`}`).toEqual([]);
});
