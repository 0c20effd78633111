/** Worst first. */
export const GATEWAY_STATES = ["drifted", "silent", "reload_failed", "behind", "in_sync"] as const;
export type GatewayState = (typeof GATEWAY_STATES)[number];

export const RELOAD_RESULTS = ["ok", "failed", "none"] as const;
export type ReloadResult = (typeof RELOAD_RESULTS)[number];

/** How long `gatebook sync` waits for a change before it reports again. */
export const SYNC_WAIT_SECONDS = 30;
const SILENT_AFTER_MS = 4 * SYNC_WAIT_SECONDS * 1000;

export type GatewayFacts = {
  reload: string;
  changedAt: Date;
  lastSeenAt: Date;
  /** When its oldest unsettled drift was reported. */
  driftedAt?: Date;
  /** When the version after its own was made. */
  overtakenAt?: Date;
};

export function isSilent(lastSeenAt: Date, now: Date): boolean {
  return now.getTime() - lastSeenAt.getTime() > SILENT_AFTER_MS;
}

export function stateOf(
  { reload, changedAt, lastSeenAt, driftedAt, overtakenAt }: GatewayFacts,
  now: Date,
): { state: GatewayState; since: Date } {
  if (driftedAt) return { state: "drifted", since: driftedAt };
  if (isSilent(lastSeenAt, now)) return { state: "silent", since: lastSeenAt };
  if (reload === "failed") return { state: "reload_failed", since: changedAt };
  return overtakenAt ? { state: "behind", since: overtakenAt } : { state: "in_sync", since: changedAt };
}
