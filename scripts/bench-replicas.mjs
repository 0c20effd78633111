// Measures several processes, a pooler and a failover, and prints the tables of docs/concepts/scaling.md.
import { findPgBouncer } from "./neighbours.mjs";
import { prepare, runTool } from "./prepare.mjs";

const env = findPgBouncer();
await prepare("site");
runTool("tsx/dist/cli.mjs", ["scripts/replicas/figures.ts"], { env });
