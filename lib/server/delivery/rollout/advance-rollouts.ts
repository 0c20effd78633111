import { differenceInSeconds } from "date-fns";
import { ROLLOUT } from "@/lib/domain/access/principal";
import { nextStep, type Fleet, type Step } from "@/lib/domain/delivery/rollout";
import { whyNotActive } from "@/lib/domain/lifecycle";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import { appRecord, type AppRecord } from "@/lib/server/configs/app-record";
import { changeApp, type LockedApp } from "@/lib/server/configs/change-app";
import type { Acting, Services } from "@/lib/server/context";
import type { Rollout } from "@/lib/server/platform/db/generated/client";
import { describeFault, log } from "@/lib/server/platform/log";
import { ensureRollout, loadFleet, rolloutKey } from "./fleet";
import { judgeErrors } from "./judge-errors";
import { stopRollout } from "./stop-rollout";

/** How often a waiting rollout's errors are judged, and after how long without a look Gatebook counts as having been away. */
const SECONDS = { betweenLooks: 3, away: 30 };

async function chooseStep(acting: Acting, fleet: Fleet, rollout: Rollout, judgesErrors: boolean): Promise<Step> {
  const { now, tenantId } = acting;
  const wasAway = differenceInSeconds(now(), rollout.watchedAt) > SECONDS.away;
  const step = nextStep(fleet, now(), wasAway ? now() : rollout.watchedSince);
  if (step.kind === "failed" || rollout.areErrorsAccepted || (step.kind === "wait" && !judgesErrors)) return step;
  const { version, stable } = fleet;
  return (await judgeErrors(acting, { id: rollout.appId, tenantId }, version, stable)) === "higher"
    ? { kind: "failed", reason: `The request logs show clearly more errors under v${version} than under v${stable}.` }
    : step;
}

/** From now on the live version is for everyone. */
export async function finishRollout(tx: AuditedTransaction, acting: Acting, app: LockedApp): Promise<void> {
  await ensureRollout(tx, app, acting.now());
  await tx.rollout.update({ where: rolloutKey(app), data: { state: "done", reason: null, doneAt: acting.now() } });
  await tx.app.update({ where: { id: app.id }, data: { stableVersion: null } });
  recordEvent(tx, acting, { name: "rollout.done", app, details: { version: app.liveVersion } });
}

async function takeStep(acting: Acting & { db: AuditedTransaction }, app: LockedApp): Promise<void> {
  const { db: tx, now } = acting;
  if (app.stableVersion === null) return;
  const rollout = await ensureRollout(tx, app, now());
  const fleet = rollout.state === "running" ? await loadFleet(tx, app, rollout) : undefined;
  if (!fleet) return;
  const step = await chooseStep(acting, fleet, rollout, true);
  if (step.kind === "done") await finishRollout(tx, acting, app);
  else if (step.kind === "next_wave")
    await tx.rollout.update({ where: rolloutKey(app), data: { wave: rollout.wave + 1, waveOpenedAt: now() } });
  else if ("reason" in step) {
    const rollsBack = step.kind === "failed" && fleet.settings.on_failure === "roll_back";
    await stopRollout(acting, app, step.reason, rollsBack ? fleet.stable : undefined);
  }
}

/** Looks without the app's lock, which is then taken only if there is something to do. */
async function hasStepToTake(acting: Acting, app: AppRecord): Promise<boolean> {
  const { db, now } = acting;
  const rollout = await db.rollout.findUnique({ where: rolloutKey(app) });
  const fleet = rollout?.state === "running" ? await loadFleet(db, app, rollout) : undefined;
  if (!rollout || !fleet) return !rollout;
  const pause = differenceInSeconds(now(), rollout.watchedAt);
  const step = await chooseStep(acting, fleet, rollout, pause >= SECONDS.betweenLooks);
  if (pause >= SECONDS.betweenLooks)
    await db.rollout.update({
      where: rolloutKey(app),
      data: { watchedAt: now(), watchedSince: pause > SECONDS.away ? now() : undefined },
    });
  return step.kind !== "wait";
}

/** Moves each rollout on by one step. Its whole state is in the database, so any process can, also after a restart. */
export async function advanceRollouts(services: Services): Promise<void> {
  for (const app of (await services.db.app.findMany({ where: { stableVersion: { not: null } } })).map(appRecord)) {
    const acting = { ...services, tenantId: app.tenantId, actor: ROLLOUT };
    try {
      if (whyNotActive(app, services.now()) || !(await hasStepToTake(acting, app))) continue;
      await changeApp(services, app, (db, locked) => takeStep({ ...acting, db }, locked));
    } catch (error) {
      log.warn({ app: app.id, fault: describeFault(error) }, "A rollout could not be moved on");
    }
  }
}
