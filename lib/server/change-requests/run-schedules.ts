import { SCHEDULE } from "@/lib/domain/access/principal";
import type { AuditedTransaction } from "@/lib/server/audit/transact";
import { changeApp, type LockedApp } from "@/lib/server/configs/change-app";
import { describeBlock } from "@/lib/server/configs/enforce-policies";
import type { Acting, Services } from "@/lib/server/context";
import { describeFault, log } from "@/lib/server/platform/log";
import { applyRequest, staleOutcome } from "./apply-request";
import { assessRequest, type Need } from "./assess-request";
import { loadProposal } from "./proposal";
import { REQUEST_PARTS, type RequestRecord } from "./request-record";
import { revertRequest } from "./revert-request";
import { changeStatus } from "./transition";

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

/**
 * Applies the scheduled requests whose time has come, and reverts those whose time is up, in the order of those times. Each
 * is one transaction that reads its request again under the app's lock, so it happens once, whoever runs it or dies.
 * A revert waits while its app is inactive or expired, and after a conflict while a later temporary change is live.
 */
export async function runSchedules(services: Services): Promise<void> {
  const now = services.now();
  const due = await services.db.$queryRaw<{ id: string; tenantId: string; appId: string; status: string }[]>`
    SELECT r.id, r.tenant_id AS "tenantId", app_id AS "appId", r.status::text
    FROM change_requests r JOIN apps ON apps.id = app_id
    WHERE (r.status = 'scheduled' AND apply_at <= ${now})
      OR (r.status = 'approved' AND NOT is_revert_settled AND revert_at <= ${now}
        AND (apps.status = 'revoked' OR (apps.status = 'active' AND coalesce(apps.expires_at > ${now}, true)))
        AND (revert_problem IS NULL OR NOT EXISTS (
          SELECT 1 FROM change_requests later
          WHERE later.app_id = r.app_id AND later.applied_version > r.applied_version
            AND later.status = 'approved' AND NOT later.is_revert_settled AND later.revert_at IS NOT NULL)))
    ORDER BY CASE WHEN r.status = 'scheduled' THEN apply_at ELSE revert_at END, number`;
  for (const { id, tenantId, appId, status } of due) {
    await changeApp(services, { id: appId }, async (db, app) => {
      const acting = { ...services, db, tenantId, actor: SCHEDULE };
      const request = await db.changeRequest.findUniqueOrThrow({ where: { id }, include: REQUEST_PARTS });
      if (request.status !== status || request.isRevertSettled) return;
      await (status === "scheduled" ? applyScheduled : revertRequest)(acting, app, request);
    }).catch((error: unknown) =>
      log.warn({ request: id, fault: describeFault(error) }, "A scheduled change has to be tried again"),
    );
  }
}
