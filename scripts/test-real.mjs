// Runs the tests in e2e/real, against real neighbours, and then those on ClickHouse. Arguments go to Playwright, and leave the latter out.
import { buildRelease, findKubernetes, findLitellm, findPgBouncer } from "./neighbours.mjs";
import { prepare, run, runTool } from "./prepare.mjs";

const env = { ...findLitellm(), ...findKubernetes(), ...findPgBouncer(), ...buildRelease() };
await prepare("site");
runTool("@playwright/test/cli.js", ["test", "--config", "playwright.real.config.ts", ...process.argv.slice(2)], {
  env,
});
if (process.argv.length === 2) run(process.execPath, ["scripts/test-clickhouse.mjs"]);
