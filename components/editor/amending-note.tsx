"use client";

import type { ReactNode } from "react";
import { Prose } from "@/components/requests/prose";
import { standingAsks } from "@/components/requests/standing";
import { TextLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { useRead } from "@/lib/client/queries";
import { actorName } from "@/lib/client/wording";
import { getRequest, type ChangeRequestDetail } from "@/lib/contracts/change-requests";
import type { Draft } from "./drafts";

/** The newest revision of the request that the draft amends. Gatebook may have made one since the draft was begun. */
export function useAmended(draft: Draft | undefined): ChangeRequestDetail | undefined {
  const number = draft?.amends?.number;
  return useRead(getRequest, { params: { id: String(number) } }, { enabled: number !== undefined }).data;
}

/** Keeps what the reviewers asked for in sight. */
export function AmendingNote({ request }: { request: ChangeRequestDetail }): ReactNode {
  const onFields = request.comments.filter(({ path, revision }) => path && revision === request.revision);
  const link = (
    <TextLink href={`/requests/${request.id}`}>
      #{request.number} {request.title}
    </TextLink>
  );
  if (!request.actions.amend.allowed)
    return (
      <Callout tone="warn" title={<>{link} can no longer be amended</>}>
        Your edits are kept, and will be submitted as a new request.
      </Callout>
    );
  return (
    <Callout tone="accent" title={<>You are amending {link}</>}>
      <p>This page shows the config as your request would leave it.</p>
      {request.status === "rejected" && request.reason && <Prose text={`It was rejected: ${request.reason}`} />}
      {[...standingAsks(request), ...onFields].map(({ id, actor, path, text }) => (
        <Prose key={id} text={`${actorName(actor)}${path ? `, on ${path}` : ""}: ${text}`} />
      ))}
    </Callout>
  );
}
