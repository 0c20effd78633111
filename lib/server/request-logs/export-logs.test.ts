import { addDays, subDays, subMinutes } from "date-fns";
import fc from "fast-check";
import pg from "pg";
import { expect, onTestFinished, vi } from "vitest";
import { consistencyRanges } from "@/lib/proof/merkle";
import { readProofs } from "@/lib/server/audit/ledger/tree-store";
import { verifyTenant } from "@/lib/server/audit/verification/verify-tenant";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { isOnClickHouse, tamperWithLogs } from "@/testing/clickhouse";
import { addApp, keyFor, test } from "@/testing/database";
import { maintainLogPartitions } from "./expire-logs";
import { exportDecisions } from "./export-decisions";
import { exportLogs } from "./export-logs";
import { ingest } from "./ingest";
import { fromNative } from "./prepare/prepare-rows";
import { requestsLedger } from "./store/append";
import { tableName } from "./store/clickhouse/table";
import { partitionDays } from "./store/partitions";

const at = (id, time) => ({ request: { id, timestamp: time.toISOString() } });
const linesOf = async (response) => (await response.text()).trimEnd().split("\n");

async function setUp(admin) {
  const writer = keyFor(admin, "logs:write", await (await addApp(admin, "a: 1"))());
  const poll = async (query, reader = keyFor(admin, "logs:export")) => {
    const lines = (await linesOf(await exportLogs(reader, { limit: 1000, ...query }))).map((line) => JSON.parse(line));
    return { rows: lines.slice(1, -1), ids: lines.slice(1, -1).map(({ request }) => request.id), end: lines.at(-1) };
  };
  return { poll, send: (rows) => ingest(writer, rows, fromNative) };
}

test("a poller gets each row exactly once while writers send out of order, with ties and repeats", async ({
  admin,
}) => {
  const { send, poll } = await setUp(admin);
  const start = subMinutes(new Date(), 60);
  const rows = fc
    .sample(fc.nat(12), { seed: 3, numRuns: 1200 })
    .map((tick, index) => at(`row-${index}`, new Date(start.getTime() + tick)));
  let isWriting = true;
  const writers = Promise.all(
    [0, 1, 2, 3].map(async (writer) => {
      for (let first = writer * 30; first < rows.length; first += 120) await send(rows.slice(first, first + 45));
    }),
  ).finally(() => (isWriting = false));

  const seen = [];
  for (let [query, round] = [{ start_time: start }, 0]; ; round++) {
    const wasWriting = isWriting;
    const { rows: page, end } = await poll({ ...query, limit: 37 });
    // Every third time it stops halfway through the answer, and carries on from that row's cursor.
    const taken = round % 3 === 0 ? page.slice(0, Math.ceil(page.length / 2)) : page;
    seen.push(...taken.map(({ request }) => request.id));
    query = { cursor: taken.length < page.length ? taken.at(-1).cursor : end.next_cursor };
    if (!wasWriting && page.length === 0) break;
  }
  await writers;
  expect(seen.sort()).toEqual(rows.map(({ request }) => request.id).sort());
});

test("late rows come first and in order, never from before the start, and an old cursor says how to start again", async ({
  admin,
}) => {
  const { send, poll } = await setUp(admin);
  const ago = (minutes) => subMinutes(new Date(), minutes);
  await send([at("first", ago(50))]);
  const { end } = await poll({ start_time: ago(60), end_time: ago(40) });
  await send([
    at("newer", ago(30)),
    at("late-b", ago(45)),
    at("late-a", ago(55)),
    at("too-early", ago(70)),
    at("too-new", ago(5)),
  ]);
  const next = await poll({ cursor: end.next_cursor });
  expect(next.ids).toEqual(["late-a", "late-b", "newer"]);
  const later = (minutes) => keyFor({ ...admin, now: () => ago(-minutes) }, "logs:export");
  expect((await poll({ cursor: next.end.next_cursor }, later(11))).ids).toEqual(["too-new"]);
  await expect(poll({ cursor: end.next_cursor }, later(15 * 24 * 60))).rejects.toThrow("Start again without a cursor");
});

test("rows that are larger than a batch come out whole", async ({ admin }) => {
  const { send, poll } = await setUp(admin);
  const texts = [3, 1_500_000, 400_000, 400_000, 3].map((length) => "語".repeat(length));
  const time = subMinutes(new Date(), 30);
  await send(texts.map((text, index) => ({ ...at(`row-${index}`, time), payload: { request_text: text } })));
  expect((await poll({})).rows.map(({ payload }) => payload.request_text)).toEqual(texts);
});

test("a failure in the stream is its last line, and a client that leaves ends the reading", async ({ admin, pool }) => {
  const { send } = await setUp(admin);
  await send(
    Array.from({ length: 3500 }, (_, index) => at(`row-${index}`, subMinutes(new Date(), 30))).map((row) => ({
      ...row,
      payload: { request_text: "word ".repeat(1200) },
    })),
  );
  const { clickhouse } = admin;
  const queries = clickhouse ? vi.spyOn(clickhouse, "each") : vi.spyOn(pg.Client.prototype, "query");
  onTestFinished(() => queries.mockRestore());
  const reads = () => queries.mock.calls.filter(([{ text }]) => text?.includes(", record FROM")).length;
  const start = () => exportLogs(keyFor(admin, "logs:export"), { limit: 5000 });
  const open = async () => (await start()).body.pipeThrough(new TextDecoderStream()).getReader();
  const leaving = (await start()).body.getReader();
  await leaving.read();
  await leaving.cancel();
  expect(reads()).toBeLessThanOrEqual(1);
  expect(await linesOf(await start())).toHaveLength(3502);
  expect(reads()).toBeGreaterThanOrEqual(4);

  if (clickhouse)
    await clickhouse.command(Prisma.raw(`ALTER TABLE ${tableName(clickhouse.options)} RENAME COLUMN record TO lost`));
  else await pool.query("ALTER TABLE logs.requests RENAME record TO lost");
  if (clickhouse) return expect(start()).rejects.toMatchObject({ code: "unavailable" });
  const failing = await open();
  expect((await failing.read()).value).toContain("export_started");
  expect(JSON.parse((await failing.read()).value)).toEqual({
    type: "error",
    error: { code: "internal", message: expect.any(String) },
  });
});

test("the ledger verifies after old partitions are dropped, but not after a row is changed or removed", async ({
  admin,
  pool,
}) => {
  const { send } = await setUp(admin);
  const now = new Date();
  for (const [batch, days] of [29, 29, 29, 1, 29, 1].entries())
    await send([0, 1, 2].map((index) => at(`${batch}-${index}`, subDays(now, days))));
  const csv = async (limit) => exportDecisions(admin, { tenantId: admin.tenantId }, "program", limit);
  const before = await linesOf(await csv());
  expect([
    (await csv(17)).headers.get("x-export-truncated"),
    (await linesOf(await csv(17))).length,
    (await csv(18)).headers.get("x-export-truncated"),
  ]).toEqual(["true", 18, "false"]);

  const later = { ...admin, now: () => addDays(now, 3) };
  await Promise.all([maintainLogPartitions(later), maintainLogPartitions(later)]);
  expect(await partitionDays(admin.db, isOnClickHouse ? "request_keys" : "requests")).toHaveLength(4);
  expect(await linesOf(await csv())).toEqual(before.filter((line) => /^(?:id|1[012678]),/.test(line)));
  expect(await readProofs(admin.db, requestsLedger(admin.tenantId), [consistencyRanges(3, 18)])).toBeUndefined();
  const verify = () => verifyTenant(admin, () => undefined);
  expect(await verify()).toMatchObject({ type: "verified", checkpoints: [{}, { size: 18 }] });

  if (!isOnClickHouse) await expect(pool.query("DELETE FROM logs.requests")).rejects.toThrow("history is immutable");
  await tamperWithLogs(admin, pool, "entry = 17", "record = replace(record, 'POST', 'HEAD')");
  expect((await verify()).problem).toBe("Request 17 differs from its record.");
  await tamperWithLogs(admin, pool, "entry = 17");
  expect((await verify()).problem).toBe("Up to request 17, more are missing than have expired.");
});
