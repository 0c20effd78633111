"use client";

import { Inbox } from "lucide-react";
import { parseAsStringLiteral, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { useCan } from "@/components/shell/viewer";
import { Tokens } from "@/components/ui/badge";
import { Button, ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { PagedList } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { Segments } from "@/components/ui/tabs";
import { Time } from "@/components/ui/time";
import { REFRESH_MS, useList, useRead } from "@/lib/client/queries";
import { actorName, sentenceCase } from "@/lib/client/wording";
import { countRequests, listRequests, type ChangeRequest } from "@/lib/contracts/change-requests";
import { REQUEST_STATUSES } from "@/lib/domain/requests";
import { RequestBadges } from "./status-badge";

const FILTERS = [...REQUEST_STATUSES, "all"] as const;

function RequestRow({ request }: { request: ChangeRequest }): ReactNode {
  const detail = (
    <>
      <span className="font-medium">{request.app}</span> · {actorName(request.requester)} ·{" "}
      <Time iso={request.created_at} /> · based on v{request.base_version}
      {request.reason && <span className="line-clamp-2 text-ink">{request.reason}</span>}
    </>
  );
  return (
    <Row
      title={request.title}
      href={`/requests/${request.id}`}
      badges={<RequestBadges request={request} />}
      detail={detail}
      trail={<Tokens names={request.sections} />}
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
  const query = { app, status: filter === "all" ? null : filter, order: filter === "pending" ? "oldest" : "newest" };
  const list = useList(listRequests, { query }, { refetchInterval: REFRESH_MS });
  const counts = useRead(countRequests, { query: { app } }, { refetchInterval: REFRESH_MS }).data;
  const total = counts && Object.values(counts).reduce((sum, count) => sum + count, 0);
  const choices = FILTERS.map((value) => ({
    value,
    label: sentenceCase(value),
    count: value === "all" ? total : counts?.[value],
  }));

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
      action={
        <ButtonLink href={app ? `/apps/${app}` : "/apps"}>
          {app ? "Open the app's settings" : "Go to the apps"}
        </ButtonLink>
      }
    >
      {isReviewer
        ? "When a member submits a change, it waits here. An admin lets members do so on an app's Manage tab."
        : "Edit an app's settings, and submit the change for approval."}
    </EmptyState>
  );

  return (
    <Card isFlush>
      <div className="flex flex-wrap items-center justify-between gap-2 border-b px-4 py-2.5">
        <Segments label="Status" choices={choices} value={filter} onChange={(value) => void setFilter(value)} />
        {filters}
      </div>
      <PagedList list={list} label="Change requests" empty={empty}>
        {(request) => <RequestRow key={request.id} request={request} />}
      </PagedList>
    </Card>
  );
}
