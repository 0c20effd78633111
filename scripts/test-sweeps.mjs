import { prepare, runTool } from "./prepare.mjs";

await prepare("site");
runTool("@playwright/test/cli.js", ["test", "--grep=@sweep"]);
