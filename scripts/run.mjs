// Runs one of the TypeScript scripts beside this file, against a fresh build.
import { prepare, runTool } from "./prepare.mjs";

const [script, ...args] = process.argv.slice(2);
await prepare("site");
runTool("tsx/dist/cli.mjs", [`scripts/${script}`, ...args]);
