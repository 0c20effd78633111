import { defineConfig } from "@playwright/test";
import base from "./playwright.config";

/** A real gateway takes seconds to start, and some tests start it several times. */
export default defineConfig(base, {
  testDir: "e2e/real",
  testIgnore: [],
  workers: 2,
  timeout: 600_000,
  expect: { timeout: 120_000 },
});
