import { defineConfig, type TestProjectConfiguration } from "vitest/config";

const ON_BOTH_STORES = "**/*.clickhouse.test.ts";

/** With ClickHouse as the store, only what touches request logs runs. */
const onClickHouse = {
  extends: true,
  test: {
    name: "clickhouse",
    include: ["lib/server/request-logs/**/*.test.ts", "lib/server/delivery/rollout/*.test.ts", "server/demo/*.test.ts"],
    globalSetup: "testing/global-setup.ts",
  },
} satisfies TestProjectConfiguration;

export default defineConfig({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    // By default one core is left free, which on two halves the speed.
    maxWorkers: "100%",
    // Loading the modules anew for each file took a third of the run.
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects:
      process.env.GATEBOOK_TEST_LOG_STORE === "clickhouse"
        ? [onClickHouse]
        : [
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
                exclude: [ON_BOTH_STORES],
                globalSetup: "testing/global-setup.ts",
              },
            },
          ],
  },
});
