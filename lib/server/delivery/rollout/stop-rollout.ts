import { isRefusal, Refusal } from "@/lib/domain/errors";
import { isHigh } from "@/lib/domain/risks/risk";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import type { LockedApp } from "@/lib/server/configs/change-app";
import { assertUnblocked, commitRollback, planRollback } from "@/lib/server/configs/roll-back";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Acting } from "@/lib/server/context";
import { notify } from "@/lib/server/notifications/notify";
import { rolloutKey } from "./fleet";

type Inside = Acting & { db: AuditedTransaction };

const MAX_MESSAGE_LENGTH = 2000;

/** Returns why it did not. Nobody is there to weigh an old key or a high risk, so those are left to a person. */
async function rollBackUnattended(
  acting: Inside,
  app: LockedApp,
  stable: number,
  cause: string,
): Promise<string | undefined> {
  try {
    const plan = await planRollback(acting, app, String(stable), "restore");
    const { change, live } = plan;
    assertUnblocked(plan.blockers);
    if (!change.changed) return `v${stable} has the same content.`;
    if (await runTask(acting, "changesSecret", { format: app.format, before: live, after: change.text }))
      return "That would change a secret.";
    if (change.risks.some(isHigh)) return "That would have a high risk.";
    await commitRollback(acting.db, acting, app, plan, {
      message: cause.slice(0, MAX_MESSAGE_LENGTH).toWellFormed(),
      by: acting.actor,
    });
    return undefined;
  } catch (error) {
    if (isRefusal(error, "rate_limited") || !(error instanceof Refusal)) throw error;
    return error.message;
  }
}

/** Halts the rollout of the live version, and goes back to `rollBackTo` if that is given and safe. */
export async function stopRollout(
  acting: Inside,
  app: LockedApp,
  cause: string,
  rollBackTo: number | undefined,
): Promise<void> {
  const { db: tx } = acting;
  const version = app.liveVersion;
  const obstacle = rollBackTo === undefined ? "" : await rollBackUnattended(acting, app, rollBackTo, cause);
  const reason = obstacle ? `${cause} It was not rolled back. ${obstacle}` : cause;
  const isRolledBack = obstacle === undefined;
  await tx.rollout.update({ where: rolloutKey(app), data: { state: isRolledBack ? "rolled_back" : "halted", reason } });
  recordEvent(tx, acting, {
    name: "rollout.stopped",
    app,
    details: { version, rolled_back: isRolledBack },
    reason: { code: "halted", message: reason },
  });
  if (isRolledBack) return;
  const request = await tx.changeRequest.findFirst({ where: { appId: app.id, appliedVersion: version } });
  await notify(tx, acting, {
    topic: "rollout.halted",
    app,
    to: { userIds: request ? [request.ownerId] : [], andReviewers: true },
    action: `of v${version} of ${app.name} has halted`,
    path: request ? `/requests/${request.id}` : `/apps/${app.name}/gateways`,
  });
}
