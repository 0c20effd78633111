import { SCHEDULE } from "@/lib/domain/access/principal";
import { Refusal } from "@/lib/domain/errors";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import { appendVersion } from "@/lib/server/configs/append-version";
import { changeApp, type LockedApp } from "@/lib/server/configs/change-app";
import { describeBlock } from "@/lib/server/configs/enforce-policies";
import { planUndo } from "@/lib/server/configs/undo-version";
import type { Acting, Services } from "@/lib/server/context";
import { describeFault, log } from "@/lib/server/platform/log";
import { announce } from "./announce";
import { applyRequest, staleOutcome } from "./apply-request";
import { assessRequest, type Need } from "./assess-request";
import { loadProposal } from "./proposal";
import { REQUEST_PARTS, type RequestRecord } from "./request-record";
import { changeStatus, eventSubject } from "./transition";

type Inside = Acting & { db: AuditedTransaction };

function describeNeed({ policy }: Need): string {
  return policy
    ? `By its time the policy ${policy} asked for approvals that it did not have.`
    : "By its time no policy approved it any more.";
}

async function applyScheduled(acting: Inside, app: LockedApp, request: RequestRecord): Promise<unknown> {
  const stale = staleOutcome(request, app);
  if (stale) return changeStatus(acting.db, acting, request, stale);
  const change = await loadProposal(acting, request);
  const assessment = await assessRequest(acting, app, request, change);
  const reason = describeBlock(assessment.denials) || assessment.needs.map(describeNeed)[0];
  if (reason) return changeStatus(acting.db, acting, request, { status: "failed", reason });
  return applyRequest(acting.db, acting, app, { request, change, assessment });
}

/** Returns the version that undid it, or null if the live config had lost the change already. */
async function undoApplied(acting: Inside, app: LockedApp, request: RequestRecord): Promise<number | null> {
  const { target, change } = await planUndo(acting, app, { version_id: String(request.appliedVersion) });
  if (!change.changed) return null;
  const version = await appendVersion(acting.db, acting, app, {
    change,
    baseVersion: app.liveVersion,
    message: `The time of request #${request.number} was up: ${request.title}`,
    undoneVersion: target.number,
    way: { via: "revert" },
  });
  return version.number;
}

async function revert(acting: Inside, app: LockedApp, request: RequestRecord): Promise<void> {
  const { db: tx } = acting;
  const outcome = await undoApplied(acting, app, request).then(
    (version) => ({ revertedVersion: version, revertProblem: null }),
    (error: unknown) => {
      if (!(error instanceof Refusal) || error.code === "rate_limited") throw error;
      const cause = error.code === "merge_conflict" ? "A later version changed the same field. " : "";
      return { revertedVersion: null, revertProblem: cause + error.message };
    },
  );
  await tx.changeRequest.update({ where: { id: request.id }, data: { ...outcome, isRevertSettled: true } });
  const { revertedVersion, revertProblem } = outcome;
  const subject = eventSubject(request);
  recordEvent(tx, acting, {
    ...subject,
    name: revertProblem ? "change_request.revert_failed" : "change_request.reverted",
    details: { ...subject.details, reverted_version: revertedVersion, problem: revertProblem },
  });
  const to = { userIds: [request.ownerId], andReviewers: true };
  if (revertProblem)
    await announce(tx, acting, request, "request.revert_failed", to, "could not revert", ", which is still live");
}

/**
 * Applies the scheduled requests whose time has come, and reverts those whose time is up, in the order of those times. Each
 * is one transaction that reads its request again under the app's lock, so it happens once, whoever runs it or dies.
 */
export async function runSchedules(services: Services): Promise<void> {
  const now = services.now();
  const due = await services.db.$queryRaw<{ id: string; tenantId: string; appId: string; status: string }[]>`
    SELECT id, tenant_id AS "tenantId", app_id AS "appId", status::text FROM change_requests
    WHERE (status = 'scheduled' AND apply_at <= ${now}) OR (status = 'approved' AND NOT is_revert_settled AND revert_at <= ${now})
    ORDER BY CASE WHEN status = 'scheduled' THEN apply_at ELSE revert_at END, number`;
  for (const { id, tenantId, appId, status } of due) {
    await changeApp(services, { id: appId }, async (db, app) => {
      const acting = { ...services, db, tenantId, actor: SCHEDULE };
      const request = await db.changeRequest.findUniqueOrThrow({ where: { id }, include: REQUEST_PARTS });
      if (request.status !== status || request.isRevertSettled) return;
      await (status === "scheduled" ? applyScheduled : revert)(acting, app, request);
    }).catch((error: unknown) =>
      log.warn({ request: id, fault: describeFault(error) }, "A scheduled change has to be tried again"),
    );
  }
}
