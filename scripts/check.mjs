import { prepare, runTool } from "./prepare.mjs";

await prepare("tools");
runTool("eslint/bin/eslint.js", [".", "--max-warnings=0"]);
runTool("typescript/bin/tsc", []);
runTool("prettier/bin/prettier.cjs", ["--check", "."]);
