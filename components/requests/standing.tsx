"use client";

import type { ReactNode } from "react";
import { useCan } from "@/components/shell/viewer";
import { TextLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { actorName, listed, plural } from "@/lib/client/wording";
import type { ChangeRequestDetail, RequestComment } from "@/lib/contracts/change-requests";
import { AppliedStanding } from "./applied-standing";
import { Prose } from "./prose";
import { STATUS_LOOKS } from "./status-badge";

type Props = { request: ChangeRequestDetail };

const MAX_NAMED = 5;

const ENDINGS: Partial<Record<string, string>> = {
  rejected: "Rejected, with this reason",
  stale: "Stale: nothing was applied",
  failed: "Approved, but it could not be applied",
};

/** The last word of each person who waits for an amendment. */
export function standingAsks({ comments, changes_asked_by: askers }: ChangeRequestDetail): RequestComment[] {
  return askers.flatMap((id) => comments.findLast(({ kind, actor }) => kind !== "comment" && actor.id === id) ?? []);
}

function Outdated({ request }: Props): ReactNode {
  const { app, base_version: base, live_version: live } = request;
  return (
    <Callout tone="warn" title={`Outdated: it is based on v${base}, and v${live} is live`}>
      <p>
        Approving it would mark it stale and change nothing. {request.own ? "You" : "Its requester"} can resubmit it,
        which merges it onto v{live}.{" "}
        {useCan("history.read") && (
          <TextLink href={`/apps/${app}/compare?from=${base}&to=${live}`}>See what changed since</TextLink>
        )}
      </p>
    </Callout>
  );
}

function WhoCanApprove({ request }: Props): ReactNode {
  const { approvers, approvals, required_approvals: required } = request;
  const missing = required - approvals.length;
  const names = approvers.slice(0, MAX_NAMED).map(actorName);
  const who = listed(approvers.length > MAX_NAMED ? [...names, "another approver"] : names, "or");
  const need = `It needs ${plural(missing, approvals.length > 0 ? "more approval" : "approval")}`;
  if (approvers.length < missing)
    return (
      <Callout tone="warn" title={`${need}, but ${approvers.length > 0 ? `only ${who}` : "nobody"} can give one`}>
        Nobody decides their own request. An admin can add an approver on the People page.
      </Callout>
    );
  if (approvals.length === 0) return <Callout tone="accent" title={`${need}, from ${who}`} />;
  return (
    <Callout tone="accent" title={`Approved so far by ${listed(approvals.map(({ actor }) => actorName(actor)))}`}>
      {need}, from {who}.
    </Callout>
  );
}

function Pending({ request }: Props): ReactNode {
  const asks = standingAsks(request);
  return (
    <>
      {request.outdated && <Outdated request={request} />}
      {!request.outdated && request.obstacle && (
        <Callout tone="warn" title="It cannot be applied as things stand">
          {request.obstacle}
        </Callout>
      )}
      {asks.map(({ id, actor, text }) => (
        <Callout key={id} tone="warn" title={`${actorName(actor)} asked for changes`}>
          <Prose text={text} />
        </Callout>
      ))}
      {!request.outdated && asks.length === 0 && <WhoCanApprove request={request} />}
    </>
  );
}

/** What has become of the request, or what it waits for. */
export function Standing({ request }: Props): ReactNode {
  const { status, reason, applied_version: applied } = request;
  const newest = request.thread.at(-1);
  if (request.replaced_by && newest)
    return (
      <Callout
        tone="warn"
        title={
          <>
            This is revision {request.revision}, which has been replaced.{" "}
            <span className="font-normal">
              <TextLink href={`/requests/${newest.id}`}>See revision {newest.revision}</TextLink>
            </span>
          </>
        }
      />
    );
  if (status === "pending") return <Pending request={request} />;
  if (applied) return <AppliedStanding request={request} applied={applied} />;
  return (
    reason && (
      <Callout tone={STATUS_LOOKS[status].tone} title={ENDINGS[status]}>
        <Prose text={reason} />
      </Callout>
    )
  );
}
