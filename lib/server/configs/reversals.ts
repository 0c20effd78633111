import { takenBackBy, type Reversal } from "@/lib/domain/reversals";
import type { Acting } from "@/lib/server/context";
import { notify } from "@/lib/server/notifications/notify";
import type { Transaction } from "@/lib/server/platform/db/database";
import type { AppRecord } from "./app-record";

/** A rollback by years would otherwise hold the app's lock for a message to each request that was ever made. */
const MAX_ANNOUNCED = 50;

/** Oldest first. An undo that was stored without its target names it in its message, unless it was given another. */
export function readReversals(db: Transaction, ...appIds: string[]): Promise<(Reversal & { appId: string })[]> {
  return db.$queryRaw`
    SELECT app_id AS "appId", number, restored_version AS restored, coalesce(undone_version, substring(message FROM '^Undo v([0-9]{1,9})$')::int) AS undone
    FROM versions WHERE app_id = ANY(${appIds}::uuid[]) AND operation IN ('rollback', 'undo') ORDER BY number`;
}

/** Tells the requesters of the changes that a new rollback or undo takes back. */
export async function announceTakenBack(
  tx: Transaction,
  acting: Acting,
  app: AppRecord,
  number: number,
): Promise<void> {
  const reversals = await readReversals(tx, app.id);
  const earliest = reversals.reduce(
    (least, { restored, undone }) => Math.min(least, restored ?? undone ?? least),
    number,
  );
  const applied = await tx.changeRequest.findMany({
    where: { appId: app.id, status: "approved", appliedVersion: { gte: earliest } },
    select: { id: true, number: true, title: true, ownerId: true, appliedVersion: true },
    orderBy: { appliedVersion: "desc" },
  });
  const taken = applied.filter(({ appliedVersion }) => takenBackBy(reversals, appliedVersion ?? 0, number) === number);
  for (const request of taken.slice(0, MAX_ANNOUNCED))
    await notify(tx, acting, {
      topic: "request.taken_back",
      app,
      to: { userIds: [request.ownerId] },
      action: `took back, in v${number}, request #${request.number} for ${app.name}: ${request.title}`,
      path: `/requests/${request.id}`,
    });
}
