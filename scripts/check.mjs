import { prepare, runTool } from "./prepare.mjs";

await prepare("tools");
runTool("eslint/bin/eslint.js", [".", "--max-warnings=0"]);
runTool("typescript/bin/tsc", []);
runTool("dependency-cruiser/bin/dependency-cruise.mjs", ["app", "cli", "components", "lib", "server"]);
runTool("knip/bin/knip.js", []);
runTool("prettier/bin/prettier.cjs", ["--check", "."]);
