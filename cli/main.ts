import { addServerCommands } from "./operator/commands";
import { runProgram } from "./program";

await runProgram(async (work) => (await import("./operator/local-ledgers")).withLocalLedgers(work), addServerCommands);
