import { actorName, listed } from "@/lib/client/wording";
import type { ActivityItem } from "@/lib/contracts/activity";
import type { ActivityStatus, Continuation } from "@/lib/domain/requests";

const CONTINUED: Record<Continuation, string> = {
  amend: "amended",
  resubmit: "resubmitted",
  follow: "merged onto the live version",
};
const ACTIONS: Partial<Record<ActivityStatus, string>> = {
  applied: "saved",
  pending: "submitted",
  failed: "failed on approval",
  stale: "found stale",
};
const ON_SCHEDULE: Partial<Record<ActivityStatus, string>> = {
  failed: "failed at its scheduled time",
  stale: "found stale before it could be applied",
};

function describeAction({ status, operation, actor, approvers, thread }: ActivityItem): string {
  const name = actor.type === "policy" ? `the policy ${actor.name}` : actorName(actor);
  if (thread?.ended_by) return `${CONTINUED[thread.ended_by]} by ${name} as revision ${thread.revision + 1}`;
  if (status === "pending" && thread?.continuation) return `${CONTINUED[thread.continuation]} by ${name}`;
  const isApproval = thread !== null && ["applied", "approved", "scheduled"].includes(status);
  const approved = isApproval && approvers.length > 0 && `approved by ${listed(approvers.map(actorName))}`;
  if (actor.type === "schedule") {
    const done = ON_SCHEDULE[status] ?? `${operation === "undo" ? "undone" : "applied"} on schedule`;
    return approved ? `${approved}, ${done}` : done;
  }
  if (!isApproval) return `${ACTIONS[status] ?? status} by ${name}`;
  return (approved || `approved by ${name}`) + (status === "scheduled" ? ", to be applied later" : "");
}

/** Who did what in one item of the log. */
export function describeStep(item: ActivityItem): string {
  const { status, actor, requester } = item;
  const isOwnStep = requester?.id === actor.id && (status === "pending" || Boolean(item.thread?.ended_by));
  return (requester && !isOwnStep ? `requested by ${actorName(requester)}, ` : "") + describeAction(item);
}
