import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { expect, onTestFinished, vi } from "vitest";
import { appendEvents } from "@/lib/server/audit/append-event";
import { WorkerPool } from "@/lib/server/platform/worker-pool";
import { ingest } from "@/lib/server/request-logs/ingest";
import { fromNative } from "@/lib/server/request-logs/prepare/prepare-rows";
import { readUploadRows } from "@/lib/server/request-logs/prepare/parse-upload";
import { PACKAGE_ROOT } from "@/server/package-root";
import { addApp, keyFor, test } from "@/testing/database";
import { nativeRow } from "@/testing/log-samples";
import { verifyTenant } from "./verify-tenant";

/** The real threads, built where they find the packages. */
async function startWorkers() {
  const cache = path.join(PACKAGE_ROOT, "node_modules", ".cache");
  mkdirSync(cache, { recursive: true });
  const outfile = path.join(mkdtempSync(path.join(cache, "worker-")), "worker.mjs");
  const entryPoints = [path.join(PACKAGE_ROOT, "server", "worker.ts")];
  await build({ entryPoints, outfile, bundle: true, platform: "node", format: "esm", packages: "external" });
  const workers = new WorkerPool(outfile);
  onTestFinished(() => workers.close().then(() => rmSync(path.dirname(outfile), { recursive: true })));
  return workers;
}

test("threads reach the same verdict, and name the first problem, also where batches meet", async ({ admin }) => {
  const app = await (await addApp(admin, "a: 1"))();
  const event = {
    name: "config.delivered",
    app: { id: app.id, name: "Größe 😀" },
    details: { version: 1, secrets: 0 },
  };
  await admin.db.$transaction((tx) => appendEvents(tx, Array(2100).fill({ acting: admin, event })));
  const rows = Array.from({ length: 2100 }, (_, n) => JSON.stringify(nativeRow(`request-${n}`)));
  await ingest(keyFor(admin, "logs:write", app), readUploadRows(Buffer.from(rows.join("\n"))), fromNative);
  const workers = await startWorkers();
  const handOver = vi.spyOn(workers, "runExport");

  // Each is undone, the event of its verdict included.
  const verifyAfter = (statements, more = { workers }, progress = () => undefined) =>
    admin.db
      .$transaction(async (tx) => {
        for (const table of ["audit_events", "logs.requests"])
          await tx.$executeRawUnsafe(`ALTER TABLE ${table} DISABLE TRIGGER USER`);
        for (const statement of statements) await tx.$executeRawUnsafe(statement);
        throw await verifyTenant({ ...admin, ...more, db: tx }, progress);
      })
      .catch((verdict) => verdict);

  const lines = [];
  const verdict = await verifyAfter([], { workers }, (line) => lines.push(line));
  expect(verdict).toMatchObject({ type: "verified", checkpoints: [{ size: 2103 }, { size: 2100 }] });
  expect(handOver).toHaveBeenCalledTimes(10);
  expect(await verifyAfter([], {})).toEqual(verdict);
  const checked = (name) => lines.filter(({ ledger }) => ledger === name).map((line) => line.checked);
  expect(checked("audit")).toEqual([0, 500, 1000, 1500, 2000, 2103]);
  expect(checked("requests")).toEqual([0, 500, 1000, 1500, 2000, 2100]);

  const withoutKeys = "ALTER TABLE audit_events DROP CONSTRAINT audit_events_pkey; DROP INDEX audit_events_id_key";
  for (const [statements, problem] of [
    [["DELETE FROM audit_events WHERE sequence IN (500, 1700)"], "Entry 500 is missing"],
    [["DELETE FROM audit_events WHERE sequence BETWEEN 501 AND 1000"], "Entry 501 is missing"],
    [
      ["UPDATE audit_events SET tags = '{}' WHERE sequence IN (501, 1001)"],
      "Entry 501 differs from its event in the column tags",
    ],
    [
      ["UPDATE audit_events SET request_ip = '' WHERE sequence = 9"],
      "Entry 9 differs from its event in the column request_ip",
    ],
    [["UPDATE audit_events SET event_time = event_time + '1 ms' WHERE sequence = 9"], "in the column event_time"],
    [["UPDATE audit_events SET schema_version = 2 WHERE sequence = 9"], "in the column schema_version"],
    [
      [...withoutKeys.split("; "), "INSERT INTO audit_events SELECT * FROM audit_events WHERE sequence = 500"],
      "Entry 500 is there twice",
    ],
    [["UPDATE logs.requests SET model = 'other' WHERE entry IN (501, 1001)"], "Request 501 differs from its record"],
    [["DELETE FROM logs.requests WHERE entry = 500"], "Request 500 is missing"],
  ])
    expect(await verifyAfter(statements), String(statements)).toEqual({
      type: "failed",
      problem: expect.stringContaining(problem),
    });
});
