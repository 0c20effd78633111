import { addDays, subDays } from "date-fns";
import { expect, vi } from "vitest";
import { verifyTenant } from "@/lib/server/audit/verification/verify-tenant";
import { judgeErrors } from "@/lib/server/delivery/rollout/judge-errors";
import { ClickHouseFailure } from "@/lib/server/platform/clickhouse/connection";
import { Prisma } from "@/lib/server/platform/db/generated/client";
import { storedRows, tamperWithLogs } from "@/testing/clickhouse";
import { addApp, keyFor, test as base } from "@/testing/database";
import { maintainLogPartitions } from "./expire-logs";
import { ingest } from "./ingest";
import { fromNative } from "./prepare/prepare-rows";
import { copyDay, finishDay } from "./store/clickhouse/move-day";
import { ensureTable } from "./store/clickhouse/set-up";
import { createTableSql, tableName } from "./store/clickhouse/table";
import { readLines } from "./store/lines";
import { partitionDays, toDay } from "./store/partitions";

const now = new Date();
const OLD_DAY = toDay(subDays(now, 29).getTime());

const test = base.extend({
  app: async ({ admin }, provide) => provide(await (await addApp(admin, "a: 1"))()),
  send: ({ admin, app }, provide) =>
    provide((count, daysAgo, { stores, status, ...more } = {}) => {
      const request = () => ({
        id: crypto.randomUUID(),
        timestamp: subDays(now, daysAgo).toISOString(),
        status_code: status,
      });
      const rows = Array.from({ length: count }, () => ({ request: request(), ...more }));
      return ingest(keyFor({ ...admin, ...stores }, "logs:write", app), rows, fromNative);
    }),
});

const IN_POSTGRES = { stores: { clickhouse: undefined } };
const verdict = (ctx) => verifyTenant(ctx, () => undefined).then(({ type, problem }) => problem ?? type);
const expire = (ctx) => maintainLogPartitions({ ...ctx, now: () => addDays(now, 3) });
const onTable = ({ clickhouse }, statement) => Prisma.raw(statement.replace("$table", tableName(clickhouse.options)));
const daysIn = async (ctx) =>
  (await ctx.clickhouse.query(onTable(ctx, "SELECT DISTINCT _partition_id FROM $table"))).length;
const expiredRows = async ({ db }) =>
  (await db.auditEvent.findMany({ where: { eventName: "logs.expired" } })).map(
    ({ canonical }) => JSON.parse(JSON.parse(canonical).attachments[0].content).rows,
  );
async function copy({ clickhouse, db }, day) {
  const counts = [];
  for await (const count of copyDay(clickhouse, db, day)) counts.push(count);
  return counts;
}

test("expiry that is cut off between the two stores verifies, and the next round drops the partition", async ({
  admin,
  send,
}) => {
  await send(3, 29);
  await send(2, 1);
  vi.spyOn(admin.clickhouse, "command").mockRejectedValueOnce(new ClickHouseFailure());
  await expect(expire(admin)).rejects.toThrow("cannot be reached");
  expect([await daysIn(admin), await verdict(admin)]).toEqual([2, "verified"]);
  await expire(admin);
  expect([await daysIn(admin), await verdict(admin), await expiredRows(admin)]).toEqual([1, "verified", [3]]);
  expect((await storedRows(admin)).map(({ entry }) => entry)).toEqual([4, 5]);
});

test("a day that expires in the middle of its move counts each request once", async ({ admin, send }) => {
  await send(3, 29, IN_POSTGRES);
  await send(2, 29);
  expect(await copy(admin, OLD_DAY)).toEqual([3]);
  await expire(admin);
  expect(await finishDay(admin.clickhouse, admin.db, OLD_DAY)).toBe(true);
  expect([await daysIn(admin), await verdict(admin), await expiredRows(admin)]).toEqual([0, "verified", [5]]);
});

test("a day stays in Postgres if ClickHouse has lost its copies, and is then copied anew", async ({ admin, send }) => {
  const { clickhouse, db } = admin;
  await send(3, 29, IN_POSTGRES);
  await ensureTable(clickhouse, db);
  await copy(admin, OLD_DAY);
  await clickhouse.command(onTable(admin, "TRUNCATE TABLE $table"));
  await expect(finishDay(clickhouse, db, OLD_DAY)).rejects.toThrow("Postgres still has them all");
  expect([await copy(admin, OLD_DAY), await finishDay(clickhouse, db, OLD_DAY)]).toEqual([[3], true]);
  expect([(await storedRows(admin)).length, await verdict(admin)]).toEqual([3, "verified"]);
});

test("verification finds a change to any column that filters read, and a row that is there twice", async ({
  admin,
  pool,
  send,
}) => {
  await send(2, 1, { payload: { request_text: "Hi" }, metadata: { extra_data: { team: "a" } } });
  for (const [change, undo] of [
    ["span_name = 'x'", "span_name = NULL"],
    ["input_length = 1", "input_length = 4"],
    ["customer_email = 'x'", "customer_email = NULL"],
    ["metadata = map()", "metadata = map('team', 'a')"],
  ]) {
    await tamperWithLogs(admin, pool, "entry = 2", change);
    expect(await verdict(admin), change).toBe("Request 2 differs from its record.");
    await tamperWithLogs(admin, pool, "entry = 2", undo);
  }
  expect(await verdict(admin)).toBe("verified");
  await admin.clickhouse.command(
    onTable(admin, `INSERT INTO $table SELECT * FROM ${tableName(admin.clickhouse.options)} WHERE entry = 1`),
  );
  expect(await verdict(admin)).toBe("Request 1 is there twice.");
});

test("while ClickHouse is away, a rollout's errors are judged by the totals in Postgres", async ({
  admin,
  app,
  send,
}) => {
  await send(100, 0, { config_version: 1, status: 200 });
  await send(60, 0, { config_version: 2, status: 500 });
  const reads = vi.spyOn(admin.clickhouse, "each").mockRejectedValue(new ClickHouseFailure());
  expect(await judgeErrors(admin, app, 2, 1)).toBe("higher");
  expect(reads).toHaveBeenCalled();
});

test("the engine reads the table of a cluster as a replicated one, and accepts that of ClickHouse Cloud", async ({
  clickhouse,
  services,
}) => {
  const { options } = clickhouse;
  const statement = createTableSql({ ...options, cluster: "main" }, false);
  const [{ parsed }] = await clickhouse.query(Prisma.sql`SELECT formatQuerySingleLine(${statement}) AS parsed`);
  expect(parsed).toMatch(/request_logs ON CLUSTER main \(.*ENGINE = ReplicatedMergeTree /);
  await clickhouse.command(Prisma.raw(`CREATE DATABASE ${options.database}`));
  await clickhouse.command(Prisma.raw(createTableSql(options, true)));
  Object.assign(options, { cluster: "main" });
  await expect(ensureTable(clickhouse, services.db)).rejects.toThrow(
    "is a MergeTree, so GATEBOOK_CLICKHOUSE_CLUSTER must not be set",
  );
});

test("one upload can span more days than ClickHouse takes in one insert by default", async ({ admin, app }) => {
  const rows = Array.from({ length: 105 }, (_, days) => ({
    request: { id: "a", timestamp: subDays(now, days).toISOString() },
  }));
  const writer = keyFor({ ...admin, settings: { logRetentionDays: 365 } }, "logs:write", app);
  expect(await ingest(writer, rows, fromNative)).toMatchObject({ accepted: 105 });
  expect(await daysIn(admin)).toBe(105);
});

test("large rows of both stores are exported once and in order, also when a day moves during a read", async ({
  admin,
  send,
}) => {
  const large = { payload: { request_text: "word ".repeat(200_000) } };
  await send(6, 29, { ...IN_POSTGRES, ...large });
  await send(6, 29, large);
  await copy(admin, OLD_DAY);
  // Postgres is read after the day has left it, by a query that began before.
  const db = new Proxy(admin.db, {
    get: (target, name) =>
      name === "$queryRaw"
        ? (...given) => target[name](...given).finally(() => finishDay(admin.clickhouse, admin.db, OLD_DAY))
        : target[name],
  });
  const exported = async () => {
    const ids = [];
    for await (const { bytes } of readLines(
      admin,
      { tenantId: admin.tenantId },
      { entriesUpTo: 12 },
      { names: new Map() },
    ))
      ids.push(
        ...bytes
          .toString()
          .trimEnd()
          .split("\n")
          .map((line) => JSON.parse(line).request.id),
      );
    return ids;
  };
  const ids = (await storedRows(admin)).map((row) => row.unique_id).sort();
  expect([ids.length, await exported()]).toEqual([12, ids]);
  expect(await storedRows({ ...admin, db })).toHaveLength(12);
  expect([await partitionDays(admin.db, "requests"), await exported()]).toEqual([[], ids]);
});

test("expiry never prunes the tree under requests that ClickHouse only seems to lack", async ({ admin, send }) => {
  await send(3, 29);
  await send(2, 1);
  const table = tableName(admin.clickhouse.options);
  await admin.clickhouse.command(onTable(admin, `CREATE TABLE ${table}_empty AS $table`));
  const exchange = () => admin.clickhouse.command(onTable(admin, `EXCHANGE TABLES $table AND ${table}_empty`));
  await exchange();
  await expire(admin);
  await exchange();
  await admin.clickhouse.command(onTable(admin, `ALTER TABLE $table DROP PARTITION '${OLD_DAY}'`));
  expect(await verdict(admin)).toBe("verified");
});
