import type { ChangeRequest, ChangeRequestDetail } from "@/lib/contracts/change-requests";
import type { Allowance, Page } from "@/lib/contracts/common";
import type { Query } from "@/lib/contracts/endpoints";
import { canSee } from "@/lib/domain/access/permissions";
import type { Actor } from "@/lib/domain/access/principal";
import { Refusal } from "@/lib/domain/errors";
import {
  isRequester,
  REQUEST_STATUSES,
  whyNot,
  type ActivityStatus,
  type RequestAction,
  type RequestStatus,
} from "@/lib/domain/requests";
import { appRecord } from "@/lib/server/configs/app-record";
import { diffView, storedFindings } from "@/lib/server/configs/compare";
import { deliveryFailures } from "@/lib/server/configs/delivery-failures";
import type { Context } from "@/lib/server/context";
import { containing } from "@/lib/server/platform/db/database";
import type { Prisma } from "@/lib/server/platform/db/generated/client";
import { pageArguments, toPage } from "@/lib/server/platform/db/paging";
import { commentView } from "./comment-on-request";
import { loadProposal, obstacleTo } from "./proposal";
import { findRequest, REQUEST_PARTS, requestView, toRequestState, visibleRequests } from "./request-record";

function visibleIn(ctx: Context, app: string | undefined): Prisma.ChangeRequestWhereInput {
  return { ...visibleRequests(ctx), ...(app && { app: { name: app } }) };
}

export async function listRequests(ctx: Context, query: Query<"listRequests">): Promise<Page<ChangeRequest>> {
  const { after, ...page } = pageArguments(query, query.order === "oldest" ? "asc" : "desc");
  const where = {
    ...visibleIn(ctx, query.app),
    ...after,
    status: query.status,
    ...(query.search && { title: containing(query.search) }),
  };
  return toPage(await ctx.db.changeRequest.findMany({ where, include: REQUEST_PARTS, ...page }), query, (request) =>
    requestView(ctx, request),
  );
}

export async function countRequests(ctx: Context, app: string | undefined): Promise<Record<RequestStatus, number>> {
  const groups = await ctx.db.changeRequest.groupBy({ by: ["status"], where: visibleIn(ctx, app), _count: true });
  const counts = REQUEST_STATUSES.map((status) => [
    status,
    groups.find((group) => group.status === status)?._count ?? 0,
  ]);
  return Object.fromEntries(counts) as Record<RequestStatus, number>;
}

export async function readRequest(ctx: Context, id: string): Promise<ChangeRequestDetail> {
  const { db, principal } = ctx;
  const request = await findRequest(db, ctx, id);
  const app = appRecord(request.app);
  // A request holds the whole config, which someone who has lost access to the app may no longer read.
  if (!canSee(principal, app)) throw new Refusal("not_found", "You no longer have access to this request's app.");

  const proposal = await loadProposal(ctx, request);
  const diff = diffView(ctx, proposal, await storedFindings(ctx, app, proposal.base, proposal.text));
  const timeline = await db.activity.findMany({
    where: { changeRequestId: id, stream: "change_request" },
    orderBy: { serial: "asc" },
  });
  const comments = await db.comment.findMany({ where: { requestId: id }, orderBy: { createdAt: "asc" } });
  const successor = await db.changeRequest.findUnique({ where: { resubmittedFrom: id }, select: { id: true } });
  const allowance = (action: RequestAction): Allowance => {
    const refusal = whyNot(action, toRequestState(request), principal);
    return { allowed: !refusal, reason: refusal?.message ?? null };
  };
  return {
    ...requestView(ctx, request),
    risks: diff.risks,
    diff,
    content: proposal.text,
    base_content: proposal.base,
    live_version: app.liveVersion,
    warnings: proposal.warnings,
    obstacle: request.status === "pending" ? ((await obstacleTo(db, ctx, app, proposal)) ?? null) : null,
    timeline: timeline.map(({ status, actor, createdAt }) => ({
      status: status as ActivityStatus,
      actor: actor as Actor,
      created_at: createdAt.toISOString(),
    })),
    actions: {
      approve: allowance("approve"),
      reject: allowance("reject"),
      withdraw: allowance("withdraw"),
      resubmit: successor ? { allowed: false, reason: "It has been resubmitted." } : allowance("resubmit"),
    },
    comments: comments.map(commentView),
    resubmitted_as: successor?.id ?? null,
    delivery_failures: request.appliedVersion ? await deliveryFailures(ctx, app, request.appliedVersion) : [],
    own: isRequester(principal, request),
  };
}
