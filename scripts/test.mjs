import { prepare, runTool } from "./prepare.mjs";
import { SLOW_TESTS } from "./slow-tests.mjs";

await prepare("site");
runTool("vitest/vitest.mjs", ["run"]);
runTool("@playwright/test/cli.js", ["test", `--grep-invert=${SLOW_TESTS}`]);
