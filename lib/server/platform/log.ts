import pino from "pino";

const LOGGER = Symbol.for("gatebook.log");

/** Each of Next's bundles has its own copy of this module, and all must follow the level that the launcher sets. */
export const log = ((globalThis as { [LOGGER]?: pino.Logger })[LOGGER] ??= pino({
  base: undefined,
  timestamp: pino.stdTimeFunctions.isoTime,
  formatters: { level: (level) => ({ level }) },
}));

type Coded = { code?: string; meta?: { driverAdapterError?: Coded }; cause?: { originalCode?: string; kind?: string } };

/** Prisma has one code for every raw query that fails, so the driver's own comes first. */
export function errorCode(error: Error): string | undefined {
  const { code, meta, cause } = error as Coded;
  const driver = meta?.driverAdapterError?.cause ?? cause;
  return driver?.originalCode ?? driver?.kind ?? code;
}

/** What can safely be said of an unexpected error. Its message is left out, because libraries quote their input there. */
export function describeFault(error: unknown): { type: string; code?: string; frames?: string[] } {
  if (!(error instanceof Error)) return { type: typeof error };
  const frames = error.stack
    ?.replace(error.message, "")
    .split("\n")
    .filter((line) => /^\s+at /.test(line));
  return {
    type: error.name,
    code: errorCode(error),
    frames: frames?.map((frame) => frame.trim()),
  };
}
