import type { Fleet, Member } from "@/lib/domain/delivery/rollout";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { LockedApp } from "@/lib/server/configs/change-app";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { Admission, Rollout } from "@/lib/server/platform/db/generated/client";

export function rolloutKey({ id, liveVersion }: AppRecord): { appId_version: { appId: string; version: number } } {
  return { appId_version: { appId: id, version: liveVersion } };
}

/** A save only notes the stable version on the app. The rollout's row is made by whoever needs it first. */
export async function ensureRollout(tx: Transaction, app: LockedApp, now: Date): Promise<Rollout> {
  const where = rolloutKey(app);
  const data = { ...where.appId_version, waveOpenedAt: now, watchedSince: now, watchedAt: now };
  return (await tx.rollout.findUnique({ where })) ?? tx.rollout.create({ data });
}

/** A gateway that was given the version and has yet to report, or has been forgotten. */
function unreported({ gateway: name, createdAt }: Admission): Member {
  const nothing = { version: 0, verified: false, reload: "none", trouble: null, reason: null, failedVersion: null };
  return { ...nothing, name, changedAt: createdAt, lastSeenAt: createdAt };
}

export async function loadMembers(db: Transaction, appId: string, version: number): Promise<Member[]> {
  const gateways = await db.gateway.findMany({ where: { appId, takesPart: true }, orderBy: { name: "asc" } });
  const admissions = await db.admission.findMany({ where: { appId, version } });
  const members = new Map<string, Member>(gateways.map((gateway) => [gateway.name, gateway]));
  for (const admission of admissions)
    members.set(admission.gateway, { ...(members.get(admission.gateway) ?? unreported(admission)), admission });
  return [...members.values()];
}

/** Nothing, unless the live version is being staged. */
export async function loadFleet(
  db: Transaction,
  { id, liveVersion, stableVersion, rollout: settings }: AppRecord,
  { wave, waveOpenedAt }: Pick<Rollout, "wave" | "waveOpenedAt">,
): Promise<Fleet | undefined> {
  if (stableVersion === null || settings === null) return undefined;
  const members = await loadMembers(db, id, liveVersion);
  return { version: liveVersion, stable: stableVersion, settings, wave, waveOpenedAt, members };
}
