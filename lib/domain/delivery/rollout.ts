import { addSeconds, max } from "date-fns";
import { isSilent } from "./gateway-state";

export const ON_FAILURE = ["halt", "roll_back"] as const;
export type RolloutSettings = {
  first: number;
  batch: number;
  bake_seconds: number;
  on_failure: (typeof ON_FAILURE)[number];
};

/** The last two are for a version that is no longer live. */
export const ROLLOUT_STATES = ["running", "halted", "done", "superseded", "rolled_back"] as const;
export type RolloutState = (typeof ROLLOUT_STATES)[number];

export const STANDINGS = ["failed", "silent", "trying", "passed", "waiting"] as const;
export type Standing = (typeof STANDINGS)[number];

/** A wave's places go first to the gateways that suit best. If one of those does not come for it, any other may. */
const RESERVED_SECONDS = 10;

/** A gateway that takes part, as it last reported. With an admission, it has been given the version. */
export type Member = {
  name: string;
  version: number;
  verified: boolean;
  reload: string;
  trouble: string | null;
  reason: string | null;
  failedVersion: number | null;
  changedAt: Date;
  lastSeenAt: Date;
  /** An excused one holds nothing up: it was down before, or someone chose to go on without it. */
  admission?: { wave: number; isExcused: boolean };
};

export type Fleet = {
  version: number;
  /** What the gateways get whose turn has not come. */
  stable: number;
  settings: RolloutSettings;
  wave: number;
  waveOpenedAt: Date;
  members: Member[];
};

export type Step =
  | { kind: "wait"; until?: Date }
  | { kind: "next_wave" | "done" }
  /** Silence may be the network's doing, so it never rolls back. */
  | { kind: "failed" | "silent"; reason: string };

/** A sync with a health check reports a version only once that has passed. For one without, the reload has to do. */
export function standingOf(member: Member, version: number, now: Date): Standing {
  const holds = member.version === version;
  if (member.failedVersion === version || (holds && (member.reload === "failed" || member.trouble === "down")))
    return "failed";
  if (isSilent(member.lastSeenAt, now)) return "silent";
  if (holds) return "passed";
  return member.admission ? "trying" : "waiting";
}

export function placesIn({ settings, wave }: Pick<Fleet, "settings" | "wave">): number {
  return wave === 1 ? settings.first : settings.batch;
}

const inWave = ({ members, wave }: Fleet): Member[] => members.filter(({ admission }) => admission?.wave === wave);

const countsFor = ({ admission }: Member): boolean => admission !== undefined && !admission.isExcused;

function findFailed({ members, version }: Fleet, now: Date): Member | undefined {
  return members.find((member) => countsFor(member) && standingOf(member, version, now) === "failed");
}

/** Those that an abandoned version reached come first, since it may have hurt them, and then those that can verify. */
function rank({ version, failedVersion, verified }: Member, stable: number): number {
  return Math.max(version, failedVersion ?? 0) > stable ? 0 : verified ? 1 : 2;
}

/** Which of the gateways that ask now, and have not been given the version, get it. */
export function admit(fleet: Fleet, callers: string[], now: Date): { name: string; isExcused: boolean }[] {
  if (findFailed(fleet, now)) return [];
  const present = fleet.members.filter(({ name, lastSeenAt }) => callers.includes(name) || !isSilent(lastSeenAt, now));
  const waiting = present.filter(({ admission }) => !admission);
  // One that the abandoned version took down is where its mend has to prove itself, before a healthy one is touched.
  const queue = waiting
    .filter((member) => member.trouble !== "down" || rank(member, fleet.stable) === 0)
    .sort((one, other) => rank(one, fleet.stable) - rank(other, fleet.stable) || one.name.localeCompare(other.name))
    .map(({ name }) => name);
  // A new gateway starts on the stable version, unless there is no other to try the new one on.
  const candidates =
    present.length > 0 ? queue : callers.filter((name) => !fleet.members.some((member) => member.name === name));
  const free = Math.max(0, placesIn(fleet) - inWave(fleet).length);
  const isReserved = now < addSeconds(fleet.waveOpenedAt, RESERVED_SECONDS);
  const chosen = (isReserved ? candidates.slice(0, free) : candidates)
    .filter((name) => callers.includes(name))
    .slice(0, free);
  // A gateway that is down has nothing to lose, and the new version may be what mends it.
  const down = waiting.filter(
    ({ name, trouble }) => trouble === "down" && callers.includes(name) && !chosen.includes(name),
  );
  return [
    ...down.map(({ name }) => ({ name, isExcused: true })),
    ...chosen.map((name) => ({ name, isExcused: false })),
  ];
}

/** What a running rollout does next. While Gatebook itself was away, nobody could be heard: `watchedSince` is when it came back. */
export function nextStep(fleet: Fleet, now: Date, watchedSince: Date): Step {
  const { version, settings } = fleet;
  const failed = findFailed(fleet, now);
  if (failed)
    return { kind: "failed", reason: `v${version} failed at ${failed.name}. ${failed.reason ?? "Its reload failed."}` };

  const standing = (member: Member): Standing => standingOf(member, version, now);
  const current = inWave(fleet).filter(countsFor);
  const lost = current.find((member) => standing(member) === "silent");
  const canTellSilence = isSilent(watchedSince, now);
  if (lost && canTellSilence)
    return { kind: "silent", reason: `${lost.name} went silent after it was given v${version}.` };
  if (current.some((member) => standing(member) !== "passed")) return { kind: "wait" };

  const others = fleet.members.filter(({ admission }) => !admission);
  const mayBeThere = (member: Member): boolean =>
    !isSilent(member.lastSeenAt, now) || (!canTellSilence && watchedSince > fleet.waveOpenedAt);
  const hasBegun = others.length < fleet.members.length;
  if (!others.some((member) => standing(member) !== "passed" && mayBeThere(member)))
    return hasBegun || others.every((member) => standing(member) === "passed") ? { kind: "done" } : { kind: "wait" };
  if (inWave(fleet).length < placesIn(fleet)) return { kind: "wait" };
  const until =
    current.length > 0 ? addSeconds(max(current.map(({ changedAt }) => changedAt)), settings.bake_seconds) : now;
  return until <= now ? { kind: "next_wave" } : { kind: "wait", until };
}
