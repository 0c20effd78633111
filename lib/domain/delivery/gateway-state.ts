/** Worst first. */
export const GATEWAY_STATES = [
  "down",
  "drifted",
  "restored",
  "refused",
  "silent",
  "reload_failed",
  "differs",
  "behind",
  "in_sync",
] as const;
export type GatewayState = (typeof GATEWAY_STATES)[number];

/** The states that only a check or a health check can find. */
export const TROUBLES = ["refused", "restored", "down", "differs"] as const;
export type Trouble = (typeof TROUBLES)[number];

export const RELOAD_RESULTS = ["ok", "failed", "none"] as const;
export type ReloadResult = (typeof RELOAD_RESULTS)[number];

/** How long `gatebook sync` waits for a change before it reports again. */
export const SYNC_WAIT_SECONDS = 30;
const SILENT_AFTER_MS = 4 * SYNC_WAIT_SECONDS * 1000;

export type GatewayFacts = {
  reload: string;
  trouble: Trouble | null;
  changedAt: Date;
  lastSeenAt: Date;
  /** When its oldest unsettled drift was reported. */
  driftedAt?: Date;
  /** When the version after its own was made. */
  overtakenAt?: Date;
};

/** A gateway that was last heard before this time is silent. */
export function silentSince(now: Date): Date {
  return new Date(now.getTime() - SILENT_AFTER_MS);
}

export function isSilent(lastSeenAt: Date, now: Date): boolean {
  return lastSeenAt < silentSince(now);
}

export function gatewayState(
  { reload, trouble, changedAt, lastSeenAt, driftedAt, overtakenAt }: GatewayFacts,
  now: Date,
): { state: GatewayState; since: Date } {
  const isHeard = !isSilent(lastSeenAt, now);
  if (trouble === "down" && isHeard) return { state: trouble, since: changedAt };
  if (driftedAt) return { state: "drifted", since: driftedAt };
  // A sync that runs now and then is silent in between, which must not hide that a version failed.
  if (trouble === "restored" || trouble === "refused") return { state: trouble, since: changedAt };
  if (!isHeard) return { state: "silent", since: lastSeenAt };
  if (trouble) return { state: trouble, since: changedAt };
  if (reload === "failed") return { state: "reload_failed", since: changedAt };
  return overtakenAt ? { state: "behind", since: overtakenAt } : { state: "in_sync", since: changedAt };
}
