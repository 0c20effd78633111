"use client";

import Link from "next/link";
import type { ReactNode } from "react";
import { FindingList } from "@/components/diff/finding-list";
import { Review } from "@/components/diff/review";
import { RiskList } from "@/components/diff/risk-list";
import { FailureNote } from "@/components/gateways/failure-note";
import { useCan } from "@/components/shell/viewer";
import { TextLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { PageHeader } from "@/components/ui/page-header";
import { Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { REFRESH_MS, useRead } from "@/lib/client/queries";
import { actorName, plural } from "@/lib/client/wording";
import { getRequest, type ChangeRequestDetail } from "@/lib/contracts/change-requests";
import { RequestActions } from "./request-actions";
import { RequestTimeline } from "./request-timeline";
import { RequestBadges, STATUS_LOOKS } from "./status-badge";

const ENDINGS: Partial<Record<string, string>> = {
  rejected: "Rejected, with this reason",
  stale: "Stale: nothing was applied",
  failed: "Approved, but it could not be applied",
};

/** What has become of the request, or what stands in its way. */
function Standing({ request }: { request: ChangeRequestDetail }): ReactNode {
  const { app, status, reason, base_version: base, live_version: live, applied_version: applied } = request;
  const seesHistory = useCan("history.read");
  const historyLink = (path: string, label: string): ReactNode =>
    seesHistory && (
      <Link className="link font-normal" href={`/apps/${app}/${path}`}>
        {label}
      </Link>
    );

  if (request.resubmitted_as)
    return (
      <Callout
        title={
          <>
            It was merged onto a later version, and submitted again.{" "}
            <Link className="link font-normal" href={`/requests/${request.resubmitted_as}`}>
              See the new request
            </Link>
          </>
        }
      />
    );
  if (request.outdated) {
    return (
      <Callout tone="warn" title={`Outdated: it is based on v${base}, and v${live} is live`}>
        <p>
          Approving it would mark it stale and change nothing. Its requester can resubmit it, which merges it onto v
          {live}. {historyLink(`compare?from=${base}&to=${live}`, "See what changed since")}
        </p>
      </Callout>
    );
  }
  if (request.obstacle)
    return (
      <Callout tone="warn" title="It cannot be applied as things stand">
        {request.obstacle}
      </Callout>
    );
  if (applied && request.delivery_failures.length > 0)
    return <FailureNote app={app} version={applied} isLive={applied === live} failures={request.delivery_failures} />;
  if (applied)
    return (
      <Callout
        tone="good"
        title={
          <>
            Approved, and applied as v{applied}. {historyLink(`versions/${applied}`, "See the version")}
          </>
        }
      />
    );
  if (status === "pending" && request.approvals.length > 0)
    return (
      <Callout
        tone="accent"
        title={`Approved so far by ${request.approvals.map(({ actor }) => actorName(actor)).join(", ")}`}
      >
        It needs {plural(request.required_approvals - request.approvals.length, "more approval")}.
      </Callout>
    );
  return (
    reason && (
      <Callout tone={STATUS_LOOKS[status].tone} title={ENDINGS[status]}>
        <p className="whitespace-pre-wrap">{reason}</p>
      </Callout>
    )
  );
}

function RequestView({ request }: { request: ChangeRequestDetail }): ReactNode {
  const { app, base_version: base } = request;
  const crumbs = [{ label: useCan("requests.read_all") ? "Requests" : "My requests", href: "/requests" }];
  return (
    <>
      <PageHeader
        title={request.title}
        crumbs={crumbs}
        badges={<RequestBadges request={request} />}
        actions={<RequestActions request={request} />}
      >
        {actorName(request.requester)} asked to change <TextLink href={`/apps/${app}`}>{app}</TextLink>{" "}
        <Time iso={request.created_at} />
        {request.resubmitted_from && (
          <>
            {" · "}
            <TextLink href={`/requests/${request.resubmitted_from}`}>See the earlier request</TextLink>
          </>
        )}
      </PageHeader>
      <Standing request={request} />
      <FindingList findings={request.diff.findings} />
      <RiskList risks={request.risks} />
      {request.description && <p className="max-w-3xl wrap-anywhere whitespace-pre-wrap">{request.description}</p>}
      <Review
        changes={request.diff.changes}
        before={{ label: `v${base}${base === request.live_version ? " (live)" : ""}`, text: request.base_content }}
        after={{ label: "Proposed", text: request.content }}
      />
      <RequestTimeline request={request} />
    </>
  );
}

export function RequestPage({ id }: { id: string }): ReactNode {
  const query = useRead(
    getRequest,
    { params: { id } },
    // While its version is live, a gateway may still report that it failed.
    {
      refetchInterval: ({ state: { data } }) =>
        data !== undefined && (data.status === "pending" || data.applied_version === data.live_version) && REFRESH_MS,
    },
  );
  return (
    <Loaded query={query} isPage>
      {(request) => <RequestView key={request.id} request={request} />}
    </Loaded>
  );
}
