// Runs the tests in e2e/real, against real neighbours. Arguments go to Playwright.
import { buildRelease, findKubernetes, findLitellm } from "./neighbours.mjs";
import { prepare, runTool } from "./prepare.mjs";

const env = { ...findLitellm(), ...findKubernetes(), ...buildRelease() };
await prepare("site");
runTool("@playwright/test/cli.js", ["test", "--config", "playwright.real.config.ts", ...process.argv.slice(2)], {
  env,
});
