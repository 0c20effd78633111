"use client";

import type { ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import { useRead } from "@/lib/client/queries";
import { actorName, fateIfOvertaken, listed, plural } from "@/lib/client/wording";
import { listRequests } from "@/lib/contracts/change-requests";
import { describeTimes } from "./timing";

const MAX_SHOWN = 5;

/** The pending and scheduled requests that a new version of the app would leave behind. `except` is the one that makes it. */
export function OvertakesNote({ app, except }: { app: string; except?: string }): ReactNode {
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
              {fateIfOvertaken(request)}
            </span>
          </li>
        ))}
        {overtaken.length > MAX_SHOWN && <li className="text-muted">and {overtaken.length - MAX_SHOWN} more</li>}
      </ul>
    </Callout>
  );
}
