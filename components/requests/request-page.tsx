"use client";

import { useRouter } from "next/navigation";
import { useEffect, useState, type ReactNode } from "react";
import { FindingList } from "@/components/diff/finding-list";
import { Review } from "@/components/diff/review";
import { RiskList } from "@/components/diff/risk-list";
import { PolicyNotes } from "@/components/policies/policy-notes";
import { SourceVersions } from "@/components/promotion/source-versions";
import { useCan } from "@/components/shell/viewer";
import { TextLink } from "@/components/ui/button";
import { PageHeader } from "@/components/ui/page-header";
import { Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { REFRESH_MS, useRead } from "@/lib/client/queries";
import { actorName } from "@/lib/client/wording";
import { getRequest, type ChangeRequestDetail } from "@/lib/contracts/change-requests";
import { FieldComments } from "./field-comments";
import { Prose } from "./prose";
import { RequestActions } from "./request-actions";
import { RequestTimeline } from "./request-timeline";
import { SinceRevision } from "./since-revision";
import { Standing } from "./standing";
import { RequestBadges } from "./status-badge";
import { TimingNote } from "./timing";

/** Someone who has the request open moves on with it when Gatebook merges it, since its requester has changed nothing. */
function useFollowing({ revision, thread, replaced_by: replacedBy }: ChangeRequestDetail): void {
  const router = useRouter();
  const [wasNewest] = useState(replacedBy === null);
  const later = thread.slice(revision);
  const merged = wasNewest && later.every(({ continuation }) => continuation === "follow") ? later.at(-1) : undefined;
  const { id, base_version: base } = merged ?? {};
  useEffect(() => {
    if (!id) return;
    toast(`v${base} went live, and this request was merged onto it. What you had typed is kept.`);
    router.replace(`/requests/${id}`, { scroll: false });
  }, [id, base, router]);
}

function RequestView({ request }: { request: ChangeRequestDetail }): ReactNode {
  const { app, base_version: base, revision, thread } = request;
  useFollowing(request);
  const crumbs = [{ label: useCan("requests.read_all") ? "Requests" : "My requests", href: "/requests" }];
  return (
    <>
      <PageHeader
        title={
          <>
            {request.title} <span className="font-normal text-muted">#{request.number}</span>
          </>
        }
        crumbs={crumbs}
        badges={<RequestBadges request={request} />}
        actions={<RequestActions request={request} />}
      >
        {actorName(request.requester)} asked to change <TextLink href={`/apps/${app}`}>{app}</TextLink>{" "}
        <Time iso={thread[0]?.timeline[0]?.created_at ?? request.created_at} />
        {thread.length > 1 && ` · Revision ${revision} of ${thread.length}`}
      </PageHeader>
      <Standing request={request} />
      <TimingNote request={request} />
      <PolicyNotes
        policies={request.diff.policies.map((note) =>
          note.effect === "review" && !request.needs.some(({ policy }) => policy === note.policy)
            ? { ...note, remedy: "It has the approvals that this asks for." }
            : note,
        )}
      />
      <FindingList findings={request.diff.findings} />
      <RiskList risks={request.risks} />
      {request.description && <Prose text={request.description} className="max-w-3xl" />}
      {request.promotion && <SourceVersions {...request.promotion} />}
      <SinceRevision request={request} />
      <Review
        changes={request.diff.changes}
        renderComments={(path) => <FieldComments request={request} path={path} />}
        before={{ label: `v${base}${base === request.live_version ? " (live)" : ""}`, text: request.base_content }}
        after={{ label: "Proposed", text: request.content }}
      />
      <RequestTimeline request={request} />
    </>
  );
}

/** `reference` is an id or a number. The page settles on the id, so that an amendment never swaps what is being read. */
export function RequestPage({ reference }: { reference: string }): ReactNode {
  const router = useRouter();
  const query = useRead(
    getRequest,
    { params: { id: reference } },
    {
      refetchInterval: ({ state: { data } }) =>
        ["pending", "scheduled", "approved"].includes(data?.status ?? "") && REFRESH_MS,
    },
  );
  const id = query.data?.id;
  useEffect(() => {
    if (id && id !== reference) router.replace(`/requests/${id}${location.search}`);
  }, [id, reference, router]);
  return (
    <Loaded query={query} isPage>
      {(request) => <RequestView key={request.id} request={request} />}
    </Loaded>
  );
}
