import type { Rollout } from "@/lib/contracts/rollouts";
import { can } from "@/lib/domain/access/permissions";
import { nextStep, standingOf, STANDINGS, type Member, type RolloutState } from "@/lib/domain/delivery/rollout";
import type { AppRecord } from "@/lib/server/configs/app-record";
import type { Context } from "@/lib/server/context";
import { loadFleet, loadMembers, rolloutKey } from "./fleet";
import { judgeErrors } from "./judge-errors";

function memberViews(members: Member[], version: number, now: Date): Rollout["gateways"] {
  return members
    .map((member) => ({
      name: member.name,
      version: member.version,
      verified: member.verified,
      state: standingOf(member, version, now),
      wave: member.admission?.wave ?? null,
      excused: member.admission?.isExcused ?? false,
    }))
    .sort((one, other) => STANDINGS.indexOf(one.state) - STANDINGS.indexOf(other.state));
}

export async function readRollout(ctx: Context, app: AppRecord): Promise<Rollout> {
  const { db, now, principal } = ctx;
  const { id, liveVersion: version } = app;
  const row = await db.rollout.findUnique({ where: rolloutKey(app) });
  const fleet = await loadFleet(db, app, row ?? { wave: 1, waveOpenedAt: now() });
  if (!fleet) {
    // It is for everyone: a rollback, a version whose rollout is over, or one of an app that has none.
    const gateways = memberViews(await loadMembers(db, id, version), version, now());
    const isDone = row !== null || gateways.every(({ state }) => state === "passed" || state === "silent");
    return {
      version,
      state: isDone ? "done" : "running",
      reason: null,
      gateways,
      stable_version: null,
      bakes_until: null,
      errors: null,
    };
  }
  const state = (row?.state ?? "running") as RolloutState;
  const step = nextStep(fleet, now(), now());
  const errors = await judgeErrors(ctx, app, version, fleet.stable);
  return {
    version,
    state,
    reason: row?.reason ?? null,
    gateways: memberViews(fleet.members, version, now()),
    stable_version: fleet.stable,
    bakes_until: (state === "running" && step.kind === "wait" && step.until?.toISOString()) || null,
    errors: errors === "not_judged" || can(principal, "logs.read") ? errors : null,
  };
}
