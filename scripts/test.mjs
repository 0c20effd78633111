import { prepare, runTool } from "./prepare.mjs";

await prepare("site");
runTool("vitest/vitest.mjs", ["run"]);
runTool("@playwright/test/cli.js", ["test", "--grep-invert=@sweep"]);
