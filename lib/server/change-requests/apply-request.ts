import { policyActor, type Actor } from "@/lib/domain/access/principal";
import type { AuditedTransaction } from "@/lib/server/audit/transact";
import { appendVersion } from "@/lib/server/configs/append-version";
import type { LockedApp } from "@/lib/server/configs/change-app";
import type { Acting } from "@/lib/server/context";
import { isDue, type Assessment } from "./assess-request";
import { obstacleTo, type ProposedChange } from "./proposal";
import type { RequestRecord } from "./request-record";
import { changeStatus, type Outcome } from "./transition";

export function staleOutcome({ baseVersion }: RequestRecord, { liveVersion }: LockedApp): Outcome | undefined {
  if (liveVersion === baseVersion) return undefined;
  return { status: "stale", reason: `The request is based on v${baseVersion}, but v${liveVersion} was live by then.` };
}

/** The version names whoever made the approvals complete: the last person, or else the policy. */
function approverOf({ approvals, requiredApprovals }: RequestRecord, { approvingPolicy }: Assessment): Actor {
  const isByPolicy = approvingPolicy !== undefined && approvals.length < requiredApprovals;
  return isByPolicy ? policyActor(approvingPolicy) : (approvals.at(-1)?.actor as Actor);
}

/** Applies or schedules a request that has all the approvals that its assessment asks for. */
export async function applyRequest(
  tx: AuditedTransaction,
  acting: Acting,
  app: LockedApp,
  { request, change, assessment }: { request: RequestRecord; change: ProposedChange; assessment: Assessment },
): Promise<RequestRecord> {
  if (!isDue(request, acting.now())) return changeStatus(tx, acting, request, { status: "scheduled" });
  const isLate = request.status === "pending" && request.revertAt !== null && request.revertAt <= acting.now();
  const reason = isLate
    ? "It was approved only after the time at which it was to end."
    : await obstacleTo(tx, acting, app, change);
  if (reason) return changeStatus(tx, acting, request, { status: "failed", reason });

  const version = await appendVersion(tx, acting, app, {
    change,
    baseVersion: request.baseVersion,
    message: request.title,
    way: { via: "approval", judgement: assessment.judgement },
    request: {
      id: request.id,
      requester: request.requester as Actor,
      approver: approverOf(request, assessment),
      approverIds: request.approvals.map(({ approverId }) => approverId),
    },
  });
  return changeStatus(tx, acting, request, { status: "approved", appliedVersion: version.number });
}
