import { parse } from "csv-parse/sync";
import { expect } from "vitest";
import { appView } from "@/lib/server/apps/app-view";
import { listVersions } from "@/lib/server/configs/read-history";
import { saveConfig } from "@/lib/server/configs/save-config";
import { readMigrations } from "@/server/postgres/migrate";
import { isOnClickHouse, storedRows } from "@/testing/clickhouse";
import { addApp, keyFor, test as base } from "@/testing/database";
import { downloadLogs } from "./browse-logs";
import { ingest } from "./ingest";
import { fromNative } from "./prepare/prepare-rows";
import { judgeVersions } from "./judge-versions";

const test = base.extend({
  app: async ({ admin }, provide) => {
    const app = await addApp(admin, "a: 1\n");
    await saveConfig(admin, await app(), { base_version: 1, content: "a: 2\n" });
    await provide(await app());
  },
  send: async ({ admin, app }, provide) => {
    let id = 0;
    const row = (version, status, more) => ({
      request: { id: String(id++), timestamp: new Date().toISOString(), model: "=small", status_code: status },
      config_version: version,
      ...more,
    });
    await provide((version, errors, count, more) => {
      const rows = Array.from({ length: count }, (_, index) => row(version, index < errors ? 500 : 200, more));
      return ingest(keyFor(admin, "logs:write", app), rows, fromNative);
    });
  },
});

const marks = async (ctx, app) => (await listVersions(ctx, app, { limit: 9 })).items.map((item) => item.raised_errors);

test("a version is marked once it has clearly raised errors, for those who may read logs", async ({
  admin,
  app,
  send,
}) => {
  await send(2, 60, 60, { environment: "test" });
  await send(2, 21, 100);
  expect(await marks(admin, app)).toEqual([null, null]);
  await send(1, 1, 100);
  expect(await marks(admin, app)).toEqual([{ before: 0.01, after: 0.21 }, null]);
  expect((await appView(admin, app)).raised_errors).toEqual({ before: 0.01, after: 0.21 });
  expect(await marks(keyFor(admin, "config:read"), app)).toEqual([null, null]);

  await send(2, 0, 900);
  expect(await marks(admin, app)).toEqual([null, null]);
});

// No release that lacked these tables had ClickHouse.
test.skipIf(isOnClickHouse)(
  "what an earlier release stored is marked, and found by field, after the upgrade",
  async ({ admin, app, send, pool }) => {
    await send(1, 1, 100);
    await send(2, 21, 100);
    await pool.query(`DROP TABLE changed_paths, logs.version_errors; DROP INDEX activity_tenant_id_actor_id_app_id_idx;
    DROP FUNCTION list_changed_paths, index_changed_paths CASCADE`);
    await pool.query(readMigrations().find(({ name }) => name.endsWith("_audit_search")).sql);
    await judgeVersions(admin);
    expect(await marks(admin, app)).toEqual([{ before: 0.01, after: 0.21 }, null]);
    expect(await admin.db.changedPaths.findMany()).toMatchObject([{ paths: "a" }, { paths: "a" }]);
  },
);

test("the table holds every row of the list once, with times in the reader's zone", async ({ admin, send }) => {
  await send(2, 1, 1001);
  const file = await downloadLogs(admin, { format: "table", time_zone: "Asia/Tokyo" });
  const rows = parse(await file.text(), { columns: true });
  expect(rows).toHaveLength(1001);
  expect(new Set(rows.map((row) => row["Request id"])).size).toBe(1001);
  const failed = rows.find((row) => row["Request id"] === "0");
  expect(failed).toMatchObject({ App: "app", Version: "2", Model: "'=small", Result: "Failed", "Status code": "500" });
  const [{ time }] = await storedRows(admin);
  const inTokyo = new Date(time + 9 * 3_600_000).toISOString();
  expect(failed["Time (Asia/Tokyo)"]).toBe(inTokyo.slice(0, 19).replace("T", " "));
});
