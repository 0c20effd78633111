import type { Timeline } from "@/lib/domain/logs/timeline";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { App } from "@/lib/server/platform/db/generated/client";

async function readLive(db: Transaction, app: App, earliest: Date): Promise<Timeline["live"]> {
  const rows = await db.$queryRaw<{ number: number; created_at: Date; has_rollout: boolean; done_at: Date | null }[]>`
    SELECT number, known.created_at, rollouts.version IS NOT NULL AS has_rollout, done_at FROM (
      SELECT number, created_at FROM versions WHERE app_id = ${app.id}::uuid AND created_at > ${earliest} UNION ALL
      (SELECT number, created_at FROM versions WHERE app_id = ${app.id}::uuid AND created_at <= ${earliest} ORDER BY created_at DESC, number DESC LIMIT 1)
    ) AS known LEFT JOIN rollouts ON app_id = ${app.id}::uuid AND version = number ORDER BY known.created_at > ${earliest} DESC, number DESC`;
  return rows.map(({ number, created_at: createdAt, has_rollout: hasRollout, done_at: doneAt }) => {
    const isStaged = hasRollout || (app.stableVersion !== null && number > app.stableVersion);
    return { version: number, time: createdAt.getTime(), stagedUntil: doneAt?.getTime() ?? (isStaged ? Infinity : 0) };
  });
}

/** `name` is that of the gateway which sends the logs, if it gives one. */
export async function readTimeline(
  db: Transaction,
  app: App,
  earliest: Date,
  name: string | undefined,
): Promise<Timeline> {
  const timeline = { from: earliest.getTime(), live: await readLive(db, app, earliest) };
  const gateway = name && (await db.gateway.findUnique({ where: { appId_name: { appId: app.id, name } } }));
  if (!gateway) return timeline;
  const where = { appId: app.id, gateway: gateway.name };
  const orderBy = { version: "desc" } as const;
  const arrivals = [
    ...(await db.arrival.findMany({ where: { ...where, createdAt: { gt: earliest } }, orderBy })),
    ...(await db.arrival.findMany({ where: { ...where, createdAt: { lte: earliest } }, orderBy, take: 1 })),
  ].map(({ version, createdAt }) => ({ version, time: createdAt.getTime() }));
  const tryingSince = gateway.tryingVersion === null ? Infinity : gateway.changedAt.getTime();
  return { ...timeline, gateway: { arrivals, tryingSince } };
}
