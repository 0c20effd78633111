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

/** Tries the merge that would follow, to say how it will end. */
function Fate({ request, content }: { request: ChangeRequest; content: string }): ReactNode {
  const enabled = content.length <= MAX_MERGED_LENGTH;
  const format = useRead(getApp, { params: { app: request.app } }).data?.format;
  const { base_content: base, content: proposed } =
    useRead(getRequest, { params: { id: request.id } }, { enabled }).data ?? {};
  const merged = useMemo(
    () => (format && base && proposed ? mergeTexts({ format, base, live: content, proposed }) : undefined),
    [format, base, content, proposed],
  );
  return fateIfOvertaken(request, merged && (merged.conflicts ?? []).map(({ path }) => path));
}

type OvertakesProps = { app: string; /** The text that would go live. */ content: string; except?: string };

/** The pending and scheduled requests that a new version of the app would leave behind. `except` is the one that makes it. */
export function OvertakesNote({ app, content, except }: OvertakesProps): ReactNode {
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
