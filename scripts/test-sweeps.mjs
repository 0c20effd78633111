import { prepare, runTool } from "./prepare.mjs";
import { SLOW_TESTS } from "./slow-tests.mjs";

await prepare("site");
runTool("@playwright/test/cli.js", ["test", `--grep=${SLOW_TESTS}`]);
