import { can, refusalFor } from "./access/permissions";
import { responsibleUserId, type Principal } from "./access/principal";
import { Refusal } from "./errors";

export const REQUEST_STATUSES = [
  "pending",
  "scheduled",
  "approved",
  "rejected",
  "failed",
  "stale",
  "withdrawn",
] as const;
export type RequestStatus = (typeof REQUEST_STATUSES)[number];

/** It may still be applied. */
export function isOpen(status: RequestStatus): boolean {
  return status === "pending" || status === "scheduled";
}

export const STREAMS = ["config", "change_request"] as const;
export const ACTIVITY_STATUSES = ["applied", ...REQUEST_STATUSES] as const;
export type ActivityStatus = (typeof ACTIVITY_STATUSES)[number];

/** How a revision came from the one before: its requester changed it, or they or Gatebook merged it onto a later version. */
export const CONTINUATIONS = ["amend", "resubmit", "follow"] as const;
export type Continuation = (typeof CONTINUATIONS)[number];

export const COMMENT_KINDS = ["comment", "changes_requested"] as const;
export type CommentKind = (typeof COMMENT_KINDS)[number];

export type RequestAction = "approve" | "reject" | "request_changes" | "withdraw" | "resubmit" | "amend";

export type RequestState = {
  status: RequestStatus;
  requesterId: string;
  /** The requester, or the creator of the key that made the request. */
  ownerId: string;
  approverIds: string[];
  isOvertaken: boolean;
  isReplaced: boolean;
};

export function isRequester(principal: Principal, request: Pick<RequestState, "requesterId" | "ownerId">): boolean {
  return principal.type === "user" ? request.ownerId === principal.id : request.requesterId === principal.id;
}

function whyNotRevise(action: "amend" | "resubmit", request: RequestState, principal: Principal): Refusal | undefined {
  const { status, isOvertaken, isReplaced } = request;
  if (!can(principal, "requests.submit") || !isRequester(principal, request))
    return new Refusal("forbidden", `Only its requester can ${action} a request.`);
  if (isReplaced) return new Refusal("already_exists", "This request has a newer revision.");
  if (action === "amend")
    return status === "approved"
      ? new Refusal("not_pending", "The request has been applied. Submit a new one.")
      : undefined;
  const isDue = status === "stale" || status === "failed" || (isOpen(status) && isOvertaken);
  return isDue
    ? undefined
    : new Refusal(
        "not_pending",
        `Only a stale, failed or outdated request can be resubmitted, and this one is ${status}.`,
      );
}

/** Why the principal cannot take this action now, if there is a reason. It serves the route and the button alike. */
export function whyNot(action: RequestAction, request: RequestState, principal: Principal): Refusal | undefined {
  if (action === "resubmit" || action === "amend") return whyNotRevise(action, request, principal);
  const permission = action === "withdraw" ? "requests.withdraw" : "requests.decide";
  if (!can(principal, permission) || (action === "withdraw" && !isRequester(principal, request))) {
    return new Refusal("forbidden", refusalFor(principal, permission));
  }
  if (action !== "withdraw" && request.ownerId === responsibleUserId(principal)) {
    return new Refusal("self_approval", "You cannot decide your own request. Another approver has to.");
  }
  if (request.isReplaced)
    return new Refusal("not_pending", "The request is no longer pending: it has a newer revision.");
  const mayStop = request.status === "scheduled" && (action === "withdraw" || action === "reject");
  if (request.status !== "pending" && !mayStop)
    return new Refusal("not_pending", `The request is no longer pending: it is ${request.status}.`);
  if (action === "approve" && request.approverIds.includes(principal.id)) {
    return new Refusal("already_approved", "You have approved this request. It waits for someone else.");
  }
  return undefined;
}
