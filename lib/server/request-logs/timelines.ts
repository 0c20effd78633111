import type { Transaction } from "@/lib/server/platform/db/database";
import type { App } from "@/lib/server/platform/db/generated/client";

/** The version that served a request at a time, or null where that cannot be known. */
export type VersionAt = (time: number) => number | null;

/** What was live, from `earliest` on. While a version was being staged, gateways held different ones. */
async function liveTimeline(db: Transaction, app: App, earliest: Date): Promise<VersionAt> {
  const select = { number: true, createdAt: true };
  const later = await db.version.findMany({
    where: { appId: app.id, createdAt: { gt: earliest } },
    select,
    orderBy: { number: "desc" },
  });
  const before = await db.version.findFirst({
    where: { appId: app.id, createdAt: { lte: earliest } },
    select,
    orderBy: [{ createdAt: "desc" }, { number: "desc" }],
  });
  const rollouts = await db.rollout.findMany({ where: { appId: app.id, version: { gte: before?.number } } });
  const doneAt = new Map(rollouts.map((rollout) => [rollout.version, rollout.doneAt?.getTime() ?? Infinity]));
  return (time) => {
    const number = (later.find(({ createdAt }) => createdAt.getTime() <= time) ?? before)?.number ?? null;
    if (number === null) return null;
    const isStaged = app.stableVersion !== null && number > app.stableVersion;
    return time < (doneAt.get(number) ?? (isStaged ? Infinity : 0)) ? null : number;
  };
}

/** By the gateway's own reports, where the sender names one that has made any. While it tries a version, it may run either. */
export async function readTimeline(
  db: Transaction,
  app: App,
  earliest: Date,
  name: string | undefined,
): Promise<VersionAt> {
  const live = await liveTimeline(db, app, earliest);
  const gateway = name && (await db.gateway.findUnique({ where: { appId_name: { appId: app.id, name } } }));
  if (!gateway) return live;
  const where = { appId: app.id, gateway: gateway.name };
  const orderBy = { version: "desc" } as const;
  const arrivals = [
    ...(await db.arrival.findMany({ where: { ...where, createdAt: { gt: earliest } }, orderBy })),
    ...(await db.arrival.findMany({ where: { ...where, createdAt: { lte: earliest } }, orderBy, take: 1 })),
  ];
  return (time) => {
    if (gateway.tryingVersion !== null && time > gateway.changedAt.getTime()) return null;
    return arrivals.find(({ createdAt }) => createdAt.getTime() <= time)?.version ?? live(time);
  };
}
