import type { ChangeRequest } from "@/lib/contracts/change-requests";
import { can } from "@/lib/domain/access/permissions";
import type { Actor } from "@/lib/domain/access/principal";
import { Refusal } from "@/lib/domain/errors";
import { isOpen, type RequestState } from "@/lib/domain/requests";
import { parseRisks } from "@/lib/domain/risks/risk";
import { visibleRisks } from "@/lib/domain/risks/visible-risks";
import type { Context } from "@/lib/server/context";
import { isUuid, type Transaction } from "@/lib/server/platform/db/database";
import type { Approval, Prisma } from "@/lib/server/platform/db/generated/client";

export const REQUEST_PARTS = {
  app: true,
  content: { select: { risks: true } },
  approvals: { orderBy: { createdAt: "asc" } },
  successor: { select: { id: true, continuation: true } },
} as const;

export type RequestRecord = Prisma.ChangeRequestGetPayload<{ include: typeof REQUEST_PARTS }>;

/** All of the tenant's requests for those who review them, and otherwise the caller's own. */
export function visibleRequests({ tenantId, principal }: Context): Prisma.ChangeRequestWhereInput {
  if (can(principal, "requests.read_all")) return { tenantId };
  return principal.type === "user" ? { tenantId, ownerId: principal.id } : { tenantId, requesterId: principal.id };
}

async function findNewest(
  db: Transaction,
  ctx: Context,
  key: Prisma.ChangeRequestWhereInput | false,
): Promise<RequestRecord> {
  const request =
    key &&
    (await db.changeRequest.findFirst({
      where: { ...key, AND: visibleRequests(ctx) },
      include: REQUEST_PARTS,
      orderBy: { revision: "desc" },
    }));
  if (!request) throw new Refusal("not_found", "No such change request.");
  return request;
}

export function findRequest(db: Transaction, ctx: Context, id: string): Promise<RequestRecord> {
  return findNewest(db, ctx, isUuid(id) && { id });
}

/** A number stands for its thread's newest revision. That will do for reading, while a decision names what was shown. */
export function findByIdOrNumber(ctx: Context, reference: string): Promise<RequestRecord> {
  return /^\d{1,9}$/.test(reference)
    ? findNewest(ctx.db, ctx, { number: Number(reference) })
    : findRequest(ctx.db, ctx, reference);
}

export function toRequestState(request: RequestRecord): RequestState {
  return {
    ...request,
    isOvertaken: request.baseVersion !== request.app.liveVersion,
    isReplaced: request.successor !== null,
    approverIds: request.approvals.map(({ approverId }) => approverId),
  };
}

export function approvalView({ actor, comment, createdAt }: Approval): ChangeRequest["approvals"][number] {
  return { actor: actor as Actor, comment, created_at: createdAt.toISOString() };
}

export function requestView({ principal }: Context, request: RequestRecord): ChangeRequest {
  const isPending = request.status === "pending";
  return {
    id: request.id,
    number: request.number,
    revision: request.revision,
    app: request.app.name,
    title: request.title,
    description: request.description,
    status: request.status,
    outdated: isOpen(request.status) && request.baseVersion !== request.app.liveVersion,
    waiting_on: isPending ? (request.changesAskedBy.length > 0 ? "requester" : "approvers") : null,
    waiting_since: isPending ? request.waitingSince.toISOString() : null,
    follow_live: request.followLive,
    apply_at: request.applyAt?.toISOString() ?? null,
    revert_at: request.revertAt?.toISOString() ?? null,
    revert:
      request.isRevertSettled || request.revertProblem
        ? { version: request.revertedVersion, problem: request.revertProblem }
        : null,
    base_version: request.baseVersion,
    requester: request.requester as Actor,
    created_at: request.createdAt.toISOString(),
    approvals: request.approvals.map(approvalView),
    required_approvals: request.requiredApprovals,
    reason: request.reason,
    applied_version: request.appliedVersion,
    sections: request.sections,
    risks: visibleRisks(parseRisks(request.content.risks), principal),
    replaces: request.replacesId,
    replaced_by: request.successor?.id ?? null,
    resubmitted_from: request.continuation === "amend" ? null : request.replacesId,
  };
}
