import type { Rollout } from "@/lib/contracts/rollouts";
import { MAX_PATHS_IN_EVENT } from "@/lib/domain/audit-events";
import { standingOf } from "@/lib/domain/delivery/rollout";
import { Refusal } from "@/lib/domain/errors";
import { recordEvent } from "@/lib/server/audit/transact";
import type { AppRecord } from "@/lib/server/configs/app-record";
import { changeApp } from "@/lib/server/configs/change-app";
import type { Context } from "@/lib/server/context";
import { loadFleet, rolloutKey } from "./fleet";
import { judgeErrors } from "./judge-errors";
import { readRollout } from "./read-rollout";

/** What stopped it is accepted, or it would stop again at once. A gateway that fails later stops it anew. */
export function resumeRollout(ctx: Context, seen: AppRecord): Promise<Rollout> {
  return changeApp(ctx, seen, async (tx, app) => {
    const now = ctx.now();
    const rollout = await tx.rollout.findUnique({ where: rolloutKey(app) });
    const fleet = rollout?.state === "halted" ? await loadFleet(tx, app, rollout) : undefined;
    if (!rollout || !fleet) throw new Refusal("not_halted", `The rollout of v${app.liveVersion} has not halted.`);
    const { version } = fleet;
    const excused = fleet.members
      .filter((member) => member.admission && ["failed", "silent"].includes(standingOf(member, version, now)))
      .map(({ name }) => name);
    await tx.admission.updateMany({
      where: { appId: app.id, version, gateway: { in: excused } },
      data: { isExcused: true },
    });
    const areErrorsAccepted =
      rollout.areErrorsAccepted || (await judgeErrors({ ...ctx, db: tx }, app, version, fleet.stable)) === "higher";
    await tx.rollout.update({
      where: rolloutKey(app),
      data: { state: "running", reason: null, areErrorsAccepted, watchedAt: now },
    });
    const details = { version, excused: excused.slice(0, MAX_PATHS_IN_EVENT), errors_accepted: areErrorsAccepted };
    recordEvent(tx, ctx, { name: "rollout.resumed", app, details });
    return readRollout({ ...ctx, db: tx }, app);
  });
}
