import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    // By default one core is left free, which on two halves the speed.
    maxWorkers: "100%",
    // Loading the modules anew for each file took a third of the run.
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["{lib/domain,lib/client,lib/contracts,lib/proof,components,scripts}/**/*.test.ts"],
        },
      },
      {
        extends: true,
        test: {
          name: "postgres",
          include: ["{lib/server,server,cli}/**/*.test.ts"],
          globalSetup: "testing/global-setup.ts",
        },
      },
    ],
  },
});
