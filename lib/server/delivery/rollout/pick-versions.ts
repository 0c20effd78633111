import { ROLLOUT } from "@/lib/domain/access/principal";
import { MAX_PATHS_IN_EVENT } from "@/lib/domain/audit-events";
import { admit, placesIn } from "@/lib/domain/delivery/rollout";
import { recordEvent } from "@/lib/server/audit/transact";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { changeApp } from "@/lib/server/configs/change-app";
import type { Acting } from "@/lib/server/context";
import { ensureRollout, loadFleet, rolloutKey } from "./fleet";

/** Most calls come while a wave is full. They are answered without the lock, and without reading the whole fleet. */
async function mayAdmit({ db, now }: Acting, app: AppRecord, callers: string[]): Promise<boolean> {
  const rollout = await db.rollout.findUnique({ where: rolloutKey(app) });
  if (!rollout) return true;
  if (rollout.state !== "running" || !app.rollout) return false;
  const taken = await db.admission.count({ where: { appId: app.id, version: app.liveVersion, wave: rollout.wave } });
  const isFull = taken >= placesIn({ settings: app.rollout, wave: rollout.wave });
  if (isFull && (await db.gateway.count({ where: { appId: app.id, name: { in: callers }, trouble: "down" } })) === 0)
    return false;
  const fleet = await loadFleet(db, app, rollout);
  return fleet !== undefined && admit(fleet, callers, now()).length > 0;
}

function admitCallers(acting: Acting, seen: AppRecord, callers: string[]): Promise<string[]> {
  return changeApp(acting, seen, async (tx, app) => {
    if (app.liveVersion !== seen.liveVersion || app.stableVersion === null) return [];
    const now = acting.now();
    const rollout = await ensureRollout(tx, app, now);
    const fleet = rollout.state === "running" ? await loadFleet(tx, app, rollout) : undefined;
    const admitted = fleet ? admit(fleet, callers, now) : [];
    if (admitted.length === 0) return [];
    const { version, wave } = rollout;
    await tx.admission.createMany({
      // Wave 0 takes up no place.
      data: admitted.map(({ name, isExcused }) => ({
        appId: app.id,
        version,
        gateway: name,
        wave: isExcused ? 0 : wave,
        isExcused,
        createdAt: now,
      })),
    });
    const names = admitted.map(({ name }) => name);
    const details = { version, wave, gateways: names.slice(0, MAX_PATHS_IN_EVENT) };
    recordEvent(tx, { ...acting, actor: ROLLOUT }, { name: "rollout.reached", app, details });
    return names;
  });
}

/**
 * The version for each of the gateways that ask: the newest that it has been given, or else the stable one. It follows from
 * the server's own records, so a gateway cannot jump the queue by what it claims to hold.
 */
export async function pickVersions(acting: Acting, app: AppRecord, callers: string[]): Promise<Map<string, number>> {
  const { db } = acting;
  const { stableVersion: stable, liveVersion: live } = app;
  if (stable === null || callers.length === 0) return new Map();
  const versions = new Map(callers.map((name) => [name, stable]));
  const given = await db.admission.findMany({
    where: { appId: app.id, version: { gt: stable, lte: live }, gateway: { in: callers } },
    orderBy: { version: "asc" },
  });
  for (const { gateway, version } of given) versions.set(gateway, version);
  const waiting = callers.filter((name) => versions.get(name) !== live);
  if (waiting.length > 0 && (await mayAdmit(acting, app, waiting)))
    for (const name of await admitCallers(acting, app, waiting)) versions.set(name, live);

  // A version is barred when it must never run again, as after a leak of its key.
  const barred = await db.version.findMany({
    where: { appId: app.id, number: { in: [...new Set(versions.values())] }, state: { status: { not: "active" } } },
    select: { number: true },
  });
  for (const [name, version] of versions) if (barred.some(({ number }) => number === version)) versions.set(name, live);
  return versions;
}
