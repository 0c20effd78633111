"use client";

import { useMemo, type ReactNode } from "react";
import { mergeTexts } from "@/components/merge/use-merge";
import { Callout } from "@/components/ui/callout";
import { useRead } from "@/lib/client/queries";
import { actorName, fateIfOvertaken, listed, plural } from "@/lib/client/wording";
import { getApp } from "@/lib/contracts/apps";
import { getRequest, listRequests, type ChangeRequest } from "@/lib/contracts/change-requests";
import { describeTimes } from "./timing";

const MAX_SHOWN = 5;

/** A larger merge would freeze the dialog. */
const MAX_MERGED_LENGTH = 100_000;

/** The fields at which the request, or with `isUndone` its end, would conflict with `content`. Nothing, until that is known. */
function useConflicts({ id, app }: ChangeRequest, content: string, isUndone = false): string[] | undefined {
  const enabled = content.length <= MAX_MERGED_LENGTH;
  const format = useRead(getApp, { params: { app } }).data?.format;
  const { base_content: before, content: after } = useRead(getRequest, { params: { id } }, { enabled }).data ?? {};
  return useMemo(() => {
    if (!format || !before || !after) return undefined;
    const sides = isUndone ? { base: after, proposed: before } : { base: before, proposed: after };
    const merged = mergeTexts({ format, live: content, ...sides });
    return merged && (merged.conflicts ?? []).map(({ path }) => path);
  }, [format, before, after, content, isUndone]);
}

type RequestProps = { request: ChangeRequest; content: string };

function Fate({ request, content }: RequestProps): ReactNode {
  return fateIfOvertaken(request, useConflicts(request, content));
}

function BlockedEnd({ request, content }: RequestProps): ReactNode {
  const conflicts = useConflicts(request, content, true);
  if (!conflicts?.length) return null;
  return (
    <Callout tone="warn" title={`This keeps the temporary change #${request.number} from ending`}>
      “{request.title}” {describeTimes(request)}. That will fail as long as this change to {listed(conflicts)} is live.
    </Callout>
  );
}

type OvertakesProps = { app: string; /** The text that would go live. */ content: string; except?: string };

/** The pending and scheduled requests that a new version of the app would leave behind. `except` is the one that makes it. */
function Overtaken({ app, content, except }: OvertakesProps): ReactNode {
  const pending =
    useRead(listRequests, { query: { app, status: "pending", order: "oldest", limit: 200 } }).data?.items ?? [];
  const timed = useRead(listRequests, { query: { app, timed: "true", limit: 200 } }).data?.items ?? [];
  const scheduled = timed.filter(({ status, outdated }) => status === "scheduled" && !outdated);
  const overtaken = [...scheduled, ...pending].filter(({ id, outdated }) => id !== except && !outdated);
  const counts = [
    ...(scheduled.length > 0 ? [plural(scheduled.length, "scheduled change")] : []),
    ...(overtaken.length > scheduled.length ? [plural(overtaken.length - scheduled.length, "pending request")] : []),
  ];
  if (overtaken.length === 0) return null;
  return (
    <Callout tone={scheduled.length > 0 ? "warn" : "neutral"} title={`This overtakes ${listed(counts)}`}>
      <ul aria-label="Overtaken requests" className="space-y-1">
        {overtaken.slice(0, MAX_SHOWN).map((request) => (
          <li key={request.id}>
            <a className="link" target="_blank" href={`/requests/${request.id}`}>
              #{request.number} {request.title}
            </a>
            <span className="block text-xs text-muted">
              By {actorName(request.requester)}. {request.status === "scheduled" && <>It {describeTimes(request)}. </>}
              <Fate request={request} content={content} />
            </span>
          </li>
        ))}
        {overtaken.length > MAX_SHOWN && <li className="text-muted">and {overtaken.length - MAX_SHOWN} more</li>}
      </ul>
    </Callout>
  );
}

/** What a new version of the app would do to its other requests. */
export function OvertakesNote(props: OvertakesProps): ReactNode {
  const timed = useRead(listRequests, { query: { app: props.app, timed: "true", limit: 200 } }).data?.items ?? [];
  const temporary = timed.filter(({ status, revert }) => status === "approved" && !revert).slice(0, MAX_SHOWN);
  return (
    <>
      <Overtaken {...props} />
      {temporary.map((request) => (
        <BlockedEnd key={request.id} request={request} content={props.content} />
      ))}
    </>
  );
}
