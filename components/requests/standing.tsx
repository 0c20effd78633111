"use client";

import type { ReactNode } from "react";
import { useCan } from "@/components/shell/viewer";
import { TextLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { actorName, listed, plural } from "@/lib/client/wording";
import type { ChangeRequestDetail, RequestComment } from "@/lib/contracts/change-requests";
import { isOpen } from "@/lib/domain/requests";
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
        {request.status === "pending" ? "Approving it would mark it stale" : "At its time it will be marked stale"} and
        change nothing. {request.own ? "You" : "Its requester"} can resubmit it, which merges it onto v{live}.{" "}
        {useCan("history.read") && (
          <TextLink href={`/apps/${app}/compare?from=${base}&to=${live}`}>See what changed since</TextLink>
        )}
      </p>
    </Callout>
  );
}

type Need = ChangeRequestDetail["needs"][number];

/** What the app requires goes unsaid when a policy's own approvals will cover it. */
export function listNeeds({ needs }: ChangeRequestDetail): Need[] {
  return needs.filter(
    (need) => need.policy !== null || !needs.some(({ policy, missing }) => policy && missing >= need.missing),
  );
}

function describeNeed({ policy, missing, approvers }: Need, isFirst: boolean): string {
  const names = approvers.slice(0, MAX_NAMED).map(actorName);
  const who = listed(approvers.length > MAX_NAMED ? [...names, "another approver"] : names, "or");
  const need = `${policy ? `For ${policy}, it` : "It"} needs ${plural(missing, isFirst ? "approval" : "more approval")}`;
  return approvers.length >= missing
    ? `${need}, from ${who}`
    : `${need}, but ${who ? `only ${who}` : "nobody"} can give one`;
}

function WhoCanApprove({ request }: Props): ReactNode {
  const { approvals } = request;
  const needs = listNeeds(request);
  const isStuck = needs.some(({ missing, approvers }) => approvers.length < missing);
  const [title = "A policy would approve it now, so any approver can apply it", ...more] = [
    ...(approvals.length > 0 ? [`Approved so far by ${listed(approvals.map(({ actor }) => actorName(actor)))}`] : []),
    ...needs.map((need) => describeNeed(need, approvals.length === 0)),
    ...(needs.length === 0 && approvals.length > 0 ? ["It needs no more approvals. Any approver can apply it"] : []),
    ...(isStuck ? ["Nobody decides their own request. An admin can add an approver on the People page"] : []),
  ];
  return (
    <Callout tone={isStuck ? "warn" : "accent"} title={title}>
      {more.length > 0 && more.map((line) => <p key={line}>{line}.</p>)}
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
      {request.status === "pending" && !request.outdated && asks.length === 0 && <WhoCanApprove request={request} />}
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
  if (isOpen(status)) return <Pending request={request} />;
  if (applied) return <AppliedStanding request={request} applied={applied} />;
  return (
    reason && (
      <Callout tone={STATUS_LOOKS[status].tone} title={ENDINGS[status]}>
        <Prose text={reason} />
      </Callout>
    )
  );
}
