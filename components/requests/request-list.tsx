"use client";

import { Inbox, MessageSquare } from "lucide-react";
import { parseAsStringLiteral, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { useCan, useViewer } from "@/components/shell/viewer";
import { Tokens } from "@/components/ui/badge";
import { Button, ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { PagedList } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { Segments } from "@/components/ui/tabs";
import { Time } from "@/components/ui/time";
import { REFRESH_MS, useList, useRead } from "@/lib/client/queries";
import { actorName, plural, sentenceCase } from "@/lib/client/wording";
import { countRequests, listRequests, type ChangeRequest } from "@/lib/contracts/change-requests";
import type { Answer } from "@/lib/contracts/endpoints";
import { REQUEST_STATUSES } from "@/lib/domain/requests";
import { RequestBadges } from "./status-badge";
import { describeTimes } from "./timing";

const FILTERS = [...REQUEST_STATUSES, "all"] as const;

/** Whose turn it is. An outdated request can only go on when its requester resubmits it. */
function Turn({ request }: { request: ChangeRequest }): ReactNode {
  const { id } = useViewer();
  const mayDecide = useCan("requests.decide");
  if (!request.waiting_on) return null;
  const isRequester = request.requester.id === id;
  const isRequesters = request.waiting_on === "requester" || request.outdated;
  const hasApproved = request.approvals.some(({ actor }) => actor.id === id);
  if (isRequesters ? isRequester : mayDecide && !isRequester && !hasApproved)
    return <span className="font-medium text-accent">Your turn</span>;
  return <span>Waiting for {isRequesters ? "the requester" : "an approver"}</span>;
}

function RequestRow({ request }: { request: Answer<"listRequests">["items"][number] }): ReactNode {
  const { number, revision, comment_count: comments } = request;
  const times = describeTimes(request);
  const detail = (
    <>
      #{number} · <span className="font-medium">{request.app}</span> · {actorName(request.requester)} ·{" "}
      <Time iso={request.waiting_since ?? request.created_at} /> · {revision > 1 && `revision ${revision}, `}based on v
      {request.base_version}
      {times && <span className="block">It {times}.</span>}
      {request.reason && <span className="line-clamp-2 text-ink">{request.reason}</span>}
    </>
  );
  const trail = (
    <span className="flex flex-wrap items-center gap-x-4 gap-y-1 text-xs text-muted">
      <Tokens names={request.sections} />
      {comments > 0 && (
        <span role="img" aria-label={plural(comments, "comment")} className="flex items-center gap-1 tabular-nums">
          <MessageSquare className="size-3.5" /> {comments}
        </span>
      )}
      <Turn request={request} />
    </span>
  );
  return (
    <Row
      title={request.title}
      href={`/requests/${request.id}`}
      badges={<RequestBadges request={request} setbacks={request} />}
      detail={detail}
      trail={trail}
    />
  );
}

/** Reviewers start on the pending queue, oldest first. Members start on all of their own, newest first. */
export function RequestList({ app, filters }: { app: string | null; filters?: ReactNode }): ReactNode {
  const isReviewer = useCan("requests.read_all");
  const [filter, setFilter] = useQueryState(
    "status",
    parseAsStringLiteral(FILTERS).withDefault(isReviewer ? "pending" : "all"),
  );
  const threads = { app, revisions: "newest" };
  const query = {
    ...threads,
    status: filter === "all" ? null : filter,
    order: filter === "pending" ? "oldest" : "newest",
  };
  const list = useList(listRequests, { query }, { refetchInterval: REFRESH_MS });
  const counts = useRead(countRequests, { query: threads }, { refetchInterval: REFRESH_MS }).data;
  const total = counts && Object.values(counts).reduce((sum, count) => sum + count, 0);
  const choices = FILTERS.filter((value) => value !== "scheduled" || value === filter || counts?.scheduled).map(
    (value) => ({
      value,
      label: sentenceCase(value),
      count: value === "all" ? total : counts?.[value],
    }),
  );

  const empty = total ? (
    <EmptyState
      icon={Inbox}
      title={`No ${filter} requests`}
      action={<Button onClick={() => void setFilter("all")}>Show all requests</Button>}
    >
      {filter === "pending" && "Nothing is waiting for a decision."}
    </EmptyState>
  ) : (
    <EmptyState
      icon={Inbox}
      title="No requests yet"
      action={<ButtonLink href={app ? `/apps/${app}` : "/apps"}>{app ? "Open the app" : "Go to the apps"}</ButtonLink>}
    >
      {isReviewer
        ? "When a member submits a change, it waits here. An admin lets members do so on an app's Manage tab."
        : "Open an app, and press Request a change."}
    </EmptyState>
  );

  return (
    <Card isFlush>
      <div className="flex flex-wrap items-center justify-between gap-2 border-b px-4 py-2.5">
        <Segments label="Status" choices={choices} value={filter} onChange={(value) => void setFilter(value)} />
        {filters}
      </div>
      <PagedList list={list} label="Change requests" empty={empty}>
        {(request) => <RequestRow key={request.number} request={request} />}
      </PagedList>
    </Card>
  );
}
