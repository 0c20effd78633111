import type { GatewayFile, Held } from "./gateway-file";
import { describeExit, runCommand } from "./run-command";

/** `problem` is sent to Gatebook. `hint` is only for sync's own log. */
export type Reloaded = { problem?: string; hint?: string; exitCode?: number | null };

/** Has a gateway read its file again. */
export type Reloader = {
  /** Whether the old processes are known to be gone once it has succeeded. A command may return before that. */
  awaitsReplacement: boolean;
  reload: (held: Held) => Promise<Reloaded>;
};

export function describeFailedCommand(exitCode: number | null = null): string {
  return `The reload command ${describeExit(exitCode)}.`;
}

export function commandReloader(command: string, file: GatewayFile): Reloader {
  return {
    awaitsReplacement: false,
    async reload({ version }) {
      const logFile = file.beside("log");
      const exitCode = await runCommand(command, { file: file.path, version, logFile });
      if (exitCode === 0) return { exitCode };
      return { exitCode, problem: describeFailedCommand(exitCode), hint: `Its output is in ${logFile}.` };
    },
  };
}
