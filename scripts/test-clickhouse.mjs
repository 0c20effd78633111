// Runs the tests of request logs once more with ClickHouse as their store, and those that need both stores.
import { mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { startClickHouse } from "./neighbours.mjs";
import { prepare, runTool } from "./prepare.mjs";

const SPECS = ["e2e/api/log", "e2e/api/decision-csv", "e2e/ui/logs", "e2e/clickhouse"];

await prepare("site");
const folder = mkdtempSync(path.join(os.tmpdir(), "gatebook-clickhouse-"));
process.once("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 20 }));
const { url, stop } = await startClickHouse(folder);
const env = { GATEBOOK_TEST_CLICKHOUSE_URL: url, GATEBOOK_TEST_LOG_STORE: "clickhouse" };
runTool("vitest/vitest.mjs", ["run"], { env });
runTool("@playwright/test/cli.js", ["test", "--grep-invert=@sweep", ...SPECS], { env });
await stop();
