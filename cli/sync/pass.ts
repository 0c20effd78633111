import { ApiError } from "@/lib/client/api";
import type { GatewayFile } from "./gateway-file";
import type { SafeDelivery } from "./safe-delivery";
import type { Fetched, Log, Syncer } from "./syncer";

/** `safe` is there only with a check, a health check or a Secret. */
export type Agent = { syncer: Syncer; file: GatewayFile; safe?: SafeDelivery; log: Log };

export type PassOptions = { waitSeconds: number; interruption: AbortController; retriesReload: boolean };

const RESPONSE_TIMEOUT_MS = 15_000;

export function describeHolding({ file, safe }: Agent): string {
  const holding = file.held?.version ? `Holding v${file.held.version}` : "Holding no version";
  return safe?.failure ? `${holding} after v${safe.failure.version} failed` : holding;
}

/** The live config, if there is anything to do about it. It waits for that, unless the file needs replacing now. */
async function fetchUpdate(
  { syncer, file, safe }: Agent,
  { waitSeconds, interruption }: PassOptions,
): Promise<Fetched | undefined> {
  const { signal } = interruption;
  const held = (await file.inspect()).state === "intact" ? file.held : undefined;
  const known = safe?.failure ?? held;
  const timer = setTimeout(
    () => interruption.abort(new DOMException("", "TimeoutError")),
    waitSeconds * 1000 + RESPONSE_TIMEOUT_MS,
  );
  try {
    let answer = await syncer.fetch(known, { seconds: waitSeconds, signal });
    // A version that failed gets another try when it is live again under a later number.
    if (!("body" in answer) && safe?.failure && answer.version !== safe.failure.version)
      answer = await syncer.fetch(undefined, { seconds: 0, signal });
    if ("body" in answer) {
      await syncer.reportLateEdit();
      return answer;
    }
    if (held && known === held && answer.version !== held.version)
      await file.note({ ...held, version: answer.version });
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
export async function runPass(agent: Agent, options: PassOptions): Promise<boolean> {
  const { syncer, file, safe } = agent;
  await safe?.resume();
  const found = await file.inspect();
  // A file that was there before sync is its owner's to edit.
  const isEdited = found.state === "edited" && file.held?.version !== 0;
  const hasDrifted = isEdited && (await syncer.reportEdit(found.bytes));
  if (isEdited) await safe?.settleEdit();

  const update = await fetchUpdate(agent, options);
  if (update && safe) await safe.deliver(update);
  else if (update) await syncer.install(update);
  if (syncer.needsReload(options.retriesReload && !safe?.ownsReloads)) await syncer.reload();
  await safe?.watch();

  const retryId = await syncer.report(safe?.health);
  if (!(await safe?.takeRetry(retryId))) return hasDrifted;
  return (await runPass(agent, { ...options, waitSeconds: 0, interruption: new AbortController() })) || hasDrifted;
}
