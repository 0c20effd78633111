import type { ChangeRequest } from "@/lib/contracts/change-requests";
import { can } from "@/lib/domain/access/permissions";
import type { Actor } from "@/lib/domain/access/principal";
import { Refusal } from "@/lib/domain/errors";
import type { RequestState } from "@/lib/domain/requests";
import { parseRisks } from "@/lib/domain/risks/risk";
import { visibleRisks } from "@/lib/domain/risks/visible-risks";
import type { Context } from "@/lib/server/context";
import { isUuid, type Transaction } from "@/lib/server/platform/db/database";
import type { Prisma } from "@/lib/server/platform/db/generated/client";

export const REQUEST_PARTS = {
  app: true,
  content: { select: { risks: true } },
  approvals: { orderBy: { createdAt: "asc" } },
} as const;

export type RequestRecord = Prisma.ChangeRequestGetPayload<{ include: typeof REQUEST_PARTS }>;

/** All of the tenant's requests for those who review them, and otherwise the caller's own. */
export function visibleRequests({ tenantId, principal }: Context): Prisma.ChangeRequestWhereInput {
  if (can(principal, "requests.read_all")) return { tenantId };
  return principal.type === "user" ? { tenantId, ownerId: principal.id } : { tenantId, requesterId: principal.id };
}

export async function findRequest(db: Transaction, ctx: Context, id: string): Promise<RequestRecord> {
  const request =
    isUuid(id) &&
    (await db.changeRequest.findFirst({ where: { id, AND: visibleRequests(ctx) }, include: REQUEST_PARTS }));
  if (!request) throw new Refusal("not_found", "No such change request.");
  return request;
}

export function toRequestState(request: RequestRecord): RequestState {
  return {
    ...request,
    isOvertaken: request.baseVersion !== request.app.liveVersion,
    approverIds: request.approvals.map(({ approverId }) => approverId),
  };
}

export function requestView({ principal }: Context, request: RequestRecord): ChangeRequest {
  return {
    id: request.id,
    app: request.app.name,
    title: request.title,
    description: request.description,
    status: request.status,
    outdated: request.status === "pending" && request.baseVersion !== request.app.liveVersion,
    base_version: request.baseVersion,
    requester: request.requester as Actor,
    created_at: request.createdAt.toISOString(),
    approvals: request.approvals.map(({ actor, comment, createdAt }) => ({
      actor: actor as Actor,
      comment,
      created_at: createdAt.toISOString(),
    })),
    required_approvals: request.requiredApprovals,
    reason: request.reason,
    applied_version: request.appliedVersion,
    sections: request.sections,
    risks: visibleRisks(parseRisks(request.content.risks), principal),
    resubmitted_from: request.resubmittedFrom,
  };
}
