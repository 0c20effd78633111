import type { Actor } from "@/lib/domain/access/principal";
import { RateLimited, Refusal } from "@/lib/domain/errors";
import type { Services } from "@/lib/server/context";
import { perform, type TaskName, type TaskOutcome, type TASKS } from "./tasks";

/** Up to here a task takes a few milliseconds, and handing it to a thread would only slow it. */
const MAX_INLINE_LENGTH = 24_000;
/** A few lines of YAML aliases can stand for megabytes. */
const ALIAS = /[\s[,]\*[^\s*/.]/;
const RETRY_SECONDS = 5;

export type TaskCaller = Pick<Services, "workers"> & { actor?: Actor };

/** Runs a task on this thread if its texts are small and it is not known to be slow, and on the worker pool otherwise. */
export async function runTask<Name extends TaskName>(
  { workers, actor }: TaskCaller,
  name: Name,
  input: Parameters<(typeof TASKS)[Name]>[0],
  { isSlow = false } = {},
): Promise<ReturnType<(typeof TASKS)[Name]>> {
  const texts = Object.values(input).filter((value) => typeof value === "string");
  const length = texts.reduce((sum, text) => sum + text.length, 0);
  const isSmall =
    !isSlow && length <= MAX_INLINE_LENGTH && !texts.some((text) => text.includes("&") && ALIAS.test(text));
  const call = { name, input };
  // Among small tasks, only preparing a change is worth the way to another thread.
  const shared = isSmall && name === "prepare" ? workers?.share<TaskOutcome>(call) : undefined;
  const outcome =
    isSmall || !workers
      ? await (shared ?? perform(call))
      : await workers.submit<TaskOutcome>(actor?.id ?? "", length, call);
  if (!outcome)
    throw new RateLimited("Too many large configs are waiting to be read. Try again shortly.", RETRY_SECONDS);
  if (outcome.refusal) throw new Refusal(outcome.refusal.code, outcome.refusal.message, outcome.refusal.details);
  return outcome.result as ReturnType<(typeof TASKS)[Name]>;
}
