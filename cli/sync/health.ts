import { setTimeout as sleep } from "node:timers/promises";

/**
 * One look at a gateway. Its sentences are sync's own and are sent to Gatebook, so they never quote what the gateway said.
 * `instance` tells one process of the gateway from another, where that can be seen. `isLoaded` means that this process
 * has read its file, so that waiting will not mend it.
 */
export type Observation = {
  isAnswering: boolean;
  isLoaded?: boolean;
  problem?: string;
  differences?: string;
  instance?: string;
};

/** Looks at the gateway, which is meant to be running this text. */
export type Probe = (config: string) => Promise<Observation>;

export type HealthTiming = { holdSeconds: number; timeoutSeconds: number };

export const PROBE_TIMEOUT_MS = 8000;
/** How a gateway looked before a reload that is known to have replaced its processes: like none that answers now. */
export const REPLACED: Observation = { isAnswering: true, instance: "replaced" };

const PROBE_EVERY_MS = 500;
const STILL_OLD = "The LiteLLM that ran before the reload is still the one that answers.";

export function urlProbe(url: URL): Probe {
  return async () => {
    const response = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) }).catch(
      () => undefined,
    );
    if (!response) return { isAnswering: false, problem: "The health check gets no answer." };
    await response.body?.cancel().catch(() => undefined);
    return { isAnswering: true, problem: response.ok ? undefined : `The health check answers ${response.status}.` };
  };
}

/** The first probe that has a problem decides, and otherwise the last. */
export function combineProbes([first, ...others]: Probe[]): Probe | undefined {
  const rest = others.length > 0 ? combineProbes(others) : undefined;
  if (!first || !rest) return first;
  return async (config) => {
    const seen = await first(config);
    return seen.problem ? seen : rest(config);
  };
}

/**
 * Waits until the gateway has been healthy for the whole hold. A service manager returns before the new process is up, and
 * the old one may still answer, so a problem is final only at the timeout, or once a new process is known to have it.
 * `before` is how the gateway looked before the reload, judged by the same text.
 */
export async function awaitHealth(
  look: () => Promise<Observation>,
  { holdSeconds, timeoutSeconds }: HealthTiming,
  before?: Observation,
): Promise<Observation> {
  const deadline = performance.now() + timeoutSeconds * 1000;
  let wasAway = before?.isAnswering === false;
  let streak = { kind: "waiting", since: 0 };
  for (;;) {
    const seen = await look();
    wasAway ||= !seen.isAnswering;
    const isAnother = wasAway || (before !== undefined && seen.instance !== before.instance);
    // If the old process could not pass for the new file, whatever passes now has read it.
    const mayBeOld = seen.instance !== undefined && before !== undefined && !before.problem && !isAnother;
    const problem = seen.problem ?? (mayBeOld ? STILL_OLD : undefined);
    const kind = !problem ? "healthy" : seen.isLoaded && isAnother ? "broken" : "waiting";
    const now = performance.now();
    if (kind !== streak.kind) streak = { kind, since: now };
    const hasHeld = now - streak.since >= holdSeconds * 1000;
    if (problem ? now >= deadline || (kind === "broken" && (wasAway || hasHeld)) : hasHeld) return { ...seen, problem };
    await sleep(PROBE_EVERY_MS);
  }
}
