import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "e2e",
  testIgnore: ["real/**", ...(process.env.GATEBOOK_TEST_LOG_STORE === "clickhouse" ? [] : ["clickhouse/**"])],
  globalSetup: "./e2e/support/global-setup.ts",
  fullyParallel: true,
  forbidOnly: true,
  // One more than there are cores, because many tests wait for a timer.
  workers: 3,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  reporter: "list",
  use: { actionTimeout: 20_000, screenshot: "only-on-failure" },
});
