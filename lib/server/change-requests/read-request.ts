import type { ChangeRequestDetail } from "@/lib/contracts/change-requests";
import type { Allowance } from "@/lib/contracts/common";
import type { Answer } from "@/lib/contracts/endpoints";
import { can, canSee, refusalFor } from "@/lib/domain/access/permissions";
import { toActor, type Actor } from "@/lib/domain/access/principal";
import type { Change } from "@/lib/domain/diff/field-diff";
import { Refusal } from "@/lib/domain/errors";
import { isOwner } from "@/lib/domain/policies/policy";
import {
  isOpen,
  isRequester,
  whyNot,
  type ActivityStatus,
  type Continuation,
  type RequestAction,
} from "@/lib/domain/requests";
import { listWithGroups, MAY_APPROVE } from "@/lib/server/access/groups/memberships";
import { appRecord } from "@/lib/server/configs/app-record";
import { diffView, storedFindings } from "@/lib/server/configs/compare";
import { deliveryFailures } from "@/lib/server/configs/delivery-failures";
import { describeBlock } from "@/lib/server/configs/enforce-policies";
import { runTask } from "@/lib/server/configs/tasks/run-task";
import type { Context } from "@/lib/server/context";
import { readRollout } from "@/lib/server/delivery/rollout/read-rollout";
import { assessRequest, type Assessment, type Need } from "./assess-request";
import { commentView } from "./comment-on-request";
import { promotionView } from "./promotion-record";
import { loadProposal, obstacleTo, proposalTexts } from "./proposal";
import { readAftermath } from "./read-aftermath";
import {
  approvalView,
  findByIdOrNumber,
  REQUEST_PARTS,
  requestView,
  toRequestState,
  type RequestRecord,
} from "./request-record";

const MAX_APPROVERS_NAMED = 50;

type Thread = Pick<ChangeRequestDetail, "thread" | "comments" | "timeline">;

/** A request holds the whole config, which someone who has lost access to the app may no longer read. */
async function findReadable(ctx: Context, reference: string): Promise<RequestRecord> {
  const request = await findByIdOrNumber(ctx, reference);
  if (canSee(ctx.principal, appRecord(request.app))) return request;
  throw new Refusal("not_found", "You no longer have access to this request's app.");
}

async function readThread({ db, tenantId }: Context, { id, number }: RequestRecord): Promise<Thread> {
  const revisions = await db.changeRequest.findMany({
    where: { tenantId, number },
    include: {
      approvals: REQUEST_PARTS.approvals,
      comments: true,
      activity: { where: { stream: "change_request" }, orderBy: { serial: "asc" } },
    },
    orderBy: { revision: "asc" },
  });
  const thread = revisions.map((row) => ({
    id: row.id,
    revision: row.revision,
    continuation: row.continuation as Continuation | null,
    title: row.title,
    status: row.status,
    reason: row.reason,
    base_version: row.baseVersion,
    applied_version: row.appliedVersion,
    approvals: row.approvals.map(approvalView),
    timeline: row.activity.map(({ status, actor, createdAt }) => ({
      status: status as ActivityStatus,
      actor: actor as Actor,
      created_at: createdAt.toISOString(),
    })),
  }));
  const comments = revisions
    .flatMap(({ comments, revision }) => comments.map((comment) => commentView(comment, revision)))
    .sort((one, other) => one.created_at.localeCompare(other.created_at));
  return { thread, comments, timeline: thread.find((revision) => revision.id === id)?.timeline ?? [] };
}

/** Who could give each missing approval. Those who could give any of them are the request's `approvers`. */
async function whoCanApprove(
  { db, tenantId }: Context,
  request: RequestRecord,
  needs: Need[],
): Promise<Pick<ChangeRequestDetail, "approvers" | "needs">> {
  const done = [request.ownerId, ...request.approvals.map(({ approverId }) => approverId)];
  const people = needs.length > 0 ? await listWithGroups(db, tenantId, { ...MAY_APPROVE, id: { notIn: done } }) : [];
  const meeting = (some: Need[]): Actor[] =>
    people
      .filter((person) => some.some(({ owners }) => isOwner(owners, person)))
      .slice(0, MAX_APPROVERS_NAMED)
      .map(toActor);
  return { approvers: meeting(needs), needs: needs.map((need) => ({ ...need, approvers: meeting([need]) })) };
}

/** A denial stops an approval. When no approval is missing any more, someone who has given theirs can see it through. */
function mayApprove(ctx: Context, request: RequestRecord, assessment: Assessment | undefined): Allowance {
  const refusal = whyNot("approve", toRequestState(request), ctx.principal);
  const isLeftOver = refusal?.code === "already_approved" && assessment?.needs.length === 0;
  const reason = (refusal && !isLeftOver ? refusal.message : describeBlock(assessment?.denials ?? [])) || null;
  return { allowed: reason === null, reason };
}

function allowance({ principal }: Context, request: RequestRecord, action: RequestAction): Allowance {
  const needsAccess = action === "amend" || action === "resubmit";
  const reason =
    whyNot(action, toRequestState(request), principal)?.message ??
    (needsAccess && !can(principal, "requests.submit", appRecord(request.app))
      ? refusalFor(principal, "requests.submit")
      : null);
  return { allowed: reason === null, reason };
}

export async function readRequest(ctx: Context, reference: string): Promise<ChangeRequestDetail> {
  const request = await findReadable(ctx, reference);
  const { appliedVersion, successor } = request;
  const app = appRecord(request.app);
  const isPending = request.status === "pending";
  const proposal = await loadProposal(ctx, request);
  const isCurrent = isOpen(request.status) && request.baseVersion === app.liveVersion;
  const assessment = isCurrent ? await assessRequest(ctx, app, request, proposal) : undefined;
  const { applyAt } = request;
  const atItsTime =
    assessment?.judgement &&
    applyAt &&
    applyAt > ctx.now() &&
    (await assessRequest({ ...ctx, now: () => applyAt }, app, request, proposal));
  const findings = await storedFindings(ctx, app, proposal.base, proposal.text);
  const diff = diffView(ctx, proposal, findings, assessment?.judgement);
  return {
    ...requestView(ctx, request),
    ...(await readThread(ctx, request)),
    risks: diff.risks,
    diff,
    content: proposal.text,
    base_content: proposal.base,
    live_version: app.liveVersion,
    warnings: proposal.warnings,
    promotion: await promotionView(ctx, request.promotion),
    obstacle: isOpen(request.status) ? ((await obstacleTo(ctx.db, ctx, app, proposal)) ?? null) : null,
    obstacle_at_its_time: (atItsTime && describeBlock(atItsTime.denials)) || null,
    actions: {
      approve: mayApprove(ctx, request, assessment),
      reject: allowance(ctx, request, "reject"),
      request_changes: allowance(ctx, request, "request_changes"),
      withdraw: allowance(ctx, request, "withdraw"),
      resubmit: allowance(ctx, request, "resubmit"),
      amend: allowance(ctx, request, "amend"),
    },
    ...(await whoCanApprove(ctx, request, assessment?.needs ?? [])),
    changes_asked_by: isPending ? request.changesAskedBy : [],
    resubmitted_as: successor && successor.continuation !== "amend" ? successor.id : null,
    delivery_failures: appliedVersion ? await deliveryFailures(ctx, app, appliedVersion) : [],
    ...(appliedVersion ? await readAftermath(ctx, app, appliedVersion) : { gateways: [], taken_back: null }),
    rollout: appliedVersion && appliedVersion > (app.stableVersion ?? Infinity) ? await readRollout(ctx, app) : null,
    own: isRequester(ctx.principal, request),
  };
}

export async function compareRevisions(
  ctx: Context,
  reference: string,
  from: number,
): Promise<Answer<"compareRevisions">> {
  const request = await findReadable(ctx, reference);
  const key = { tenantId: ctx.tenantId, number: request.number, revision: from };
  const earlier =
    from < request.revision &&
    (await ctx.db.changeRequest.findUnique({ where: { tenantId_number_revision: key }, include: REQUEST_PARTS }));
  if (!earlier) throw new Refusal("not_found", `The request has no earlier revision ${from}.`);
  const old = await proposalTexts(ctx, earlier);
  const next = await proposalTexts(ctx, request);
  const { before, changes } = await runTask(ctx, "compareRevisions", {
    format: appRecord(request.app).format,
    earlierBase: old.base,
    earlier: old.proposed,
    laterBase: next.base,
    later: next.proposed,
  });
  return { changes: JSON.parse(changes) as Change[], earlier_content: before };
}
