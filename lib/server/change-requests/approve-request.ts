import type { ChangeRequest } from "@/lib/contracts/change-requests";
import { Refusal } from "@/lib/domain/errors";
import { whyNot } from "@/lib/domain/requests";
import { riskCodes } from "@/lib/domain/risks/risk";
import { scrub } from "@/lib/domain/secrets/find-in-text";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import { appRecord } from "@/lib/server/configs/app-record";
import { changeContent } from "@/lib/server/configs/change-app";
import { refuseBlocked } from "@/lib/server/configs/enforce-policies";
import type { Context } from "@/lib/server/context";
import { applyRequest, staleOutcome } from "./apply-request";
import { assessRequest, countNeeds } from "./assess-request";
import { loadProposal, type ProposedChange } from "./proposal";
import { findRequest, requestView, toRequestState, type RequestRecord } from "./request-record";
import { changeStatus, eventSubject, passTurn } from "./transition";

async function addApproval(
  tx: AuditedTransaction,
  ctx: Context,
  request: RequestRecord,
  change: ProposedChange,
  rawComment: string | null | undefined,
): Promise<RequestRecord> {
  const { actor } = ctx;
  const comment = rawComment ? scrub(rawComment) : null;
  const { createdAt } = await tx.approval.create({
    data: { requestId: request.id, approverId: actor.id, actor, comment, createdAt: ctx.now() },
  });
  const subject = eventSubject(request);
  const given = { actor, comment, created_at: createdAt.toISOString(), risk_codes: riskCodes(change.risks) };
  recordEvent(tx, ctx, {
    ...subject,
    name: "change_request.approval_added",
    details: { ...subject.details, ...given },
  });
  if (request.changesAskedBy.includes(actor.id))
    await passTurn(
      tx,
      ctx,
      request,
      request.changesAskedBy.filter((asker) => asker !== actor.id),
    );
  return findRequest(tx, ctx, request.id);
}

export async function approveRequest(ctx: Context, id: string, comment?: string | null): Promise<ChangeRequest> {
  const found = await findRequest(ctx.db, ctx, id);
  const change = await loadProposal(ctx, found);

  const result = await changeContent(ctx, appRecord(found.app), async (tx, app) => {
    const inside = { ...ctx, db: tx };
    const before = await findRequest(tx, ctx, id);
    const refusal = whyNot("approve", toRequestState(before), ctx.principal);
    const stale = staleOutcome(before, app);
    if (refusal && (refusal.code !== "already_approved" || stale)) throw refusal;
    if (stale) return changeStatus(tx, ctx, before, stale);

    const assessment = await assessRequest(inside, app, before, change);
    // When the policy that it waited for is gone, someone who has approved can see it through.
    if (refusal && assessment.needs.length > 0) throw refusal;
    refuseBlocked(assessment.denials);
    const request = refusal ? before : await addApproval(tx, ctx, before, change, comment);
    if ((await countNeeds(inside, request, assessment)).length > 0) return request;
    return applyRequest(tx, ctx, app, { request, change, assessment });
  });

  // These two are refusals that must be recorded, so they are thrown only after the commit.
  if (result.status === "stale") throw new Refusal("stale", `${result.reason} Its requester can resubmit it.`);
  if (result.status === "failed") throw new Refusal("apply_failed", result.reason ?? "");
  return requestView(ctx, result);
}
