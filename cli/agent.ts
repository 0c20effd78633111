// The entry of the agent: the client commands alone, which are built into one file.
import type { Command } from "commander";
import { OperatorError } from "@/lib/domain/operator-error";
import { runProgram } from "./program";

/** Named here because importing them would bundle the server. A test compares the two lists. */
const SERVER_COMMANDS = [
  "start",
  "backup",
  "restore",
  "move-logs",
  "accept-log-loss",
  "tenant",
  "reset-password",
  "rotate-key",
];

function addPointersToServer(program: Command): void {
  for (const name of SERVER_COMMANDS)
    program
      .command(`${name} [arguments...]`, { hidden: true })
      .helpOption(false)
      .allowUnknownOption()
      .action(() => {
        throw new OperatorError(
          `This file holds only the client commands. Run \`gatebook ${name}\` on the server, where Gatebook is installed.`,
        );
      });
}

void runProgram(() => Promise.resolve(undefined), addPointersToServer);
