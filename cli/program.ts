import { Command, CommanderError } from "commander";
import { describeProblem, Refusal } from "@/lib/domain/errors";
import { OperatorError } from "@/lib/domain/operator-error";
import packageJson from "@/package.json";
import { addClientCommands } from "./client/commands";
import { EXIT, printable } from "./client/output";
import type { LocalLedgers } from "./verify/ledger-source";

const HELP = `
Commands from anywhere use GATEBOOK_URL and GATEBOOK_TOKEN, or what login saved.
Exit codes: 0 fine; 1 a difference, drift or failed verification; 2 an error.`;

async function printError(error: unknown): Promise<void> {
  // Loading the contracts would double the time that --help takes.
  const { ApiError } = await import("@/lib/client/api");
  if (!(error instanceof OperatorError || error instanceof Refusal || error instanceof ApiError))
    return console.error(error);
  const { message, code = "error", details = [] }: Error & { code?: string; details?: Refusal["details"] } = error;
  const lines = details.length > 1 ? details.map(describeProblem) : message.split("\n");
  console.error(lines.map(printable).join("\n"));
  if (process.argv.includes("--json")) console.log(JSON.stringify({ error: { code, message, details } }));
}

/** Runs the command line: the client commands, and whatever `addOthers` adds. */
export async function runProgram(localLedgers: LocalLedgers, addOthers: (program: Command) => void): Promise<void> {
  const program = new Command("gatebook")
    .description(packageJson.description)
    .version(packageJson.version)
    .exitOverride();
  addClientCommands(program, localLedgers);
  addOthers(program);
  program.addHelpText("after", HELP);

  // As in `gatebook log chat | head`.
  process.stdout.on("error", () => process.exit());

  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError)) await printError(error);
    process.exit(error instanceof CommanderError && error.exitCode === 0 ? EXIT.fine : EXIT.error);
  }
}
