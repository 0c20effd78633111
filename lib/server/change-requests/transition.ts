import type { ChangeRequest } from "@/lib/contracts/change-requests";
import { whyNot, type RequestAction, type RequestStatus } from "@/lib/domain/requests";
import type { Named } from "@/lib/server/audit/append-event";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import type { Context } from "@/lib/server/context";
import { notify } from "@/lib/server/notifications/notify";
import type { Transaction } from "@/lib/server/platform/db/database";
import { findRequest, REQUEST_PARTS, requestView, toRequestState, type RequestRecord } from "./request-record";

export type Outcome =
  | { status: "approved"; appliedVersion: number; reason?: undefined }
  | { status: Exclude<RequestStatus, "pending" | "approved">; appliedVersion?: undefined; reason?: string };

const ACTIONS = {
  approved: "approved the request",
  rejected: "rejected the request",
  stale: "marked as stale the request",
  failed: "approved, but could not apply, the request",
};

/** Reads the status under the app's lock, so of any number of racing decisions exactly one sees "pending". */
export async function readForAction(
  tx: Transaction,
  ctx: Context,
  id: string,
  action: RequestAction,
): Promise<RequestRecord> {
  const request = await findRequest(tx, ctx, id);
  const refusal = whyNot(action, toRequestState(request), ctx.principal);
  if (refusal) throw refusal;
  return request;
}

type EventSubject = { target: Named; app: Named; details: { base_version: number; content_hash: string } };

export function eventSubject(request: RequestRecord): EventSubject {
  return {
    target: { id: request.id, name: request.title },
    app: request.app,
    details: { base_version: request.baseVersion, content_hash: request.contentHash },
  };
}

/** Writes the request's present status to the all-apps log. */
export async function recordStatus(
  tx: Transaction,
  { tenantId, actor }: Context,
  request: RequestRecord,
  createdAt: Date,
): Promise<void> {
  const { id, appId, status, operation, title, appliedVersion } = request;
  const what = {
    stream: "change_request",
    status,
    operation,
    summary: title,
    version: appliedVersion,
    changeRequestId: id,
  };
  await tx.activity.createMany({
    data: { ...what, tenantId, appId, actor, actorId: actor.id, actorEmail: actor.email, createdAt },
  });
}

export async function closeRequest(
  tx: AuditedTransaction,
  ctx: Context,
  { id }: RequestRecord,
  outcome: Outcome,
): Promise<ChangeRequest> {
  const request = await tx.changeRequest.update({ where: { id }, data: outcome, include: REQUEST_PARTS });
  await recordStatus(tx, ctx, request, ctx.now());
  const subject = eventSubject(request);
  const { status, reason = null, appliedVersion = null } = outcome;
  if (status !== "withdrawn") {
    const about = { app: request.app, to: { userIds: [request.ownerId] }, path: `/requests/${id}` };
    await notify(tx, ctx, {
      ...about,
      topic: status === "stale" ? "request.stale" : "request.decided",
      action: `${ACTIONS[status]} for ${request.app.name}: ${request.title}`,
    });
  }
  recordEvent(tx, ctx, {
    ...subject,
    name: `change_request.${status}`,
    details: { ...subject.details, status, reason, applied_version: appliedVersion },
    reason: reason ? { code: status, message: reason } : undefined,
  });
  return requestView(ctx, request);
}
