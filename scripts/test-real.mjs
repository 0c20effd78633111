// Runs the tests in e2e/real, against real neighbours. Arguments go to Playwright.
import { buildRelease, findKubernetes, findLitellm, findPgBouncer } from "./neighbours.mjs";
import { prepare, runTool } from "./prepare.mjs";

const env = { ...findLitellm(), ...findKubernetes(), ...findPgBouncer(), ...buildRelease() };
await prepare("site");
runTool("@playwright/test/cli.js", ["test", "--config", "playwright.real.config.ts", ...process.argv.slice(2)], {
  env,
});
