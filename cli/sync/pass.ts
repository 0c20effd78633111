import { ApiError } from "@/lib/client/api";
import type { ManagedFile } from "./managed-file";
import type { SafeDelivery } from "./safe-delivery";
import type { Fetched, Syncer } from "./syncer";

/** `safe` is there only with a check or a health check. */
export type Agent = { syncer: Syncer; file: ManagedFile; safe?: SafeDelivery };

export type PassOptions = { waitSeconds: number; interruption: AbortController; retriesReload: boolean };

const ANSWER_MS = 15_000;

/** The live config, if there is anything to do about it. It waits for that, unless the file needs replacing now. */
async function fetchNews(
  { syncer, file, safe }: Agent,
  { waitSeconds, interruption }: PassOptions,
): Promise<Fetched | undefined> {
  const { signal } = interruption;
  const held = file.inspect().state === "intact" ? file.held : undefined;
  const known = safe?.failure ?? held;
  const timer = setTimeout(
    () => interruption.abort(new DOMException("", "TimeoutError")),
    waitSeconds * 1000 + ANSWER_MS,
  );
  try {
    let answer = await syncer.fetch(known, { seconds: waitSeconds, signal });
    // A version that failed gets another try when it is live again under a later number.
    if (!("body" in answer) && safe?.failure && answer.version !== safe.failure.version)
      answer = await syncer.fetch(undefined, { seconds: 0, signal });
    if ("body" in answer) {
      const late = held && file.inspect();
      if (late?.state === "edited") await syncer.reportEdit(late.bytes);
      return answer;
    }
    if (held && known === held && answer.version !== held.version) file.note({ ...held, version: answer.version });
    return undefined;
  } catch (error) {
    // The gateway of an inactive app is still there, and should not look silent.
    if (error instanceof ApiError && error.code === "app_not_active") {
      await safe?.watch();
      await syncer.report(safe?.health);
    }
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** One pass: report a hand edit, fetch, deliver, and report. Returns whether there was drift. */
export async function pass(agent: Agent, options: PassOptions): Promise<boolean> {
  const { syncer, file, safe } = agent;
  await safe?.resume();
  const found = file.inspect();
  // A file that was there before sync is its owner's to edit.
  const isEdited = found.state === "edited" && file.held?.version !== 0;
  const hasDrifted = isEdited && (await syncer.reportEdit(found.bytes));
  if (isEdited && safe?.failure) await safe.undoEdit();

  const news = await fetchNews(agent, options);
  if (news && safe) await safe.deliver(news);
  else if (news) syncer.install(news);
  if (syncer.needsReload(options.retriesReload && !safe?.ownsReloads)) await syncer.reload();
  await safe?.watch();

  const retryId = await syncer.report(safe?.health);
  if (!safe?.takeRetry(retryId)) return hasDrifted;
  return (await pass(agent, { ...options, waitSeconds: 0, interruption: new AbortController() })) || hasDrifted;
}
