import { whyNot, type RequestAction, type RequestStatus } from "@/lib/domain/requests";
import type { Named } from "@/lib/server/audit/append-event";
import { recordEvent, type AuditedTransaction } from "@/lib/server/audit/transact";
import type { Acting, Context } from "@/lib/server/context";
import type { Transaction } from "@/lib/server/platform/db/database";
import { announce } from "./announce";
import { findRequest, REQUEST_PARTS, toRequestState, type RequestRecord } from "./request-record";

export type Outcome = (
  | { status: "approved"; appliedVersion: number; reason?: undefined }
  | { status: Exclude<RequestStatus, "pending" | "approved">; appliedVersion?: undefined; reason?: string }
) & { /** The caller has better news to send. */ isQuiet?: boolean };

const VERBS = {
  approved: "approved",
  scheduled: "approved and scheduled",
  rejected: "rejected",
  stale: "marked as stale",
  failed: "approved, but could not apply,",
};

const SCHEDULED_VERBS: Partial<typeof VERBS> = { approved: "applied", failed: "could not apply" };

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
  { tenantId, actor }: Acting,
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

/** Sets who waits for an amendment, and starts the clock anew if that changes whose turn it is. */
export async function passTurn(
  tx: Transaction,
  { now }: Context,
  request: RequestRecord,
  changesAskedBy: string[],
): Promise<void> {
  const isPassed = changesAskedBy.length > 0 !== request.changesAskedBy.length > 0;
  const data = { changesAskedBy, waitingSince: isPassed ? now() : undefined };
  await tx.changeRequest.update({ where: { id: request.id }, data });
}

export async function changeStatus(
  tx: AuditedTransaction,
  ctx: Acting,
  { id }: RequestRecord,
  { isQuiet, ...outcome }: Outcome,
): Promise<RequestRecord> {
  const request = await tx.changeRequest.update({ where: { id }, data: outcome, include: REQUEST_PARTS });
  await recordStatus(tx, ctx, request, ctx.now());
  const subject = eventSubject(request);
  const { status, reason = null, appliedVersion = null } = outcome;
  if (status !== "withdrawn" && !isQuiet) {
    const topic = status === "stale" ? "request.stale" : "request.decided";
    // Nobody is at the screen when a scheduled request fails, so the reviewers hear of it too.
    const isUnattended = ctx.actor.type === "schedule";
    const to = { userIds: [request.ownerId], andReviewers: isUnattended && status !== "approved" };
    await announce(tx, ctx, request, topic, to, (isUnattended && SCHEDULED_VERBS[status]) || VERBS[status]);
  }
  recordEvent(tx, ctx, {
    ...subject,
    name: `change_request.${status}`,
    details: { ...subject.details, status, reason, applied_version: appliedVersion },
    reason: reason ? { code: status, message: reason } : undefined,
  });
  return request;
}
