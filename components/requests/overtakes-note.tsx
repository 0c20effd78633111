"use client";

import type { ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import { useRead } from "@/lib/client/queries";
import { actorName, fateIfOvertaken, plural } from "@/lib/client/wording";
import { listRequests } from "@/lib/contracts/change-requests";

const MAX_SHOWN = 5;

/** The pending requests that a new version of the app would leave behind. `except` is the one that makes it. */
export function OvertakesNote({ app, except }: { app: string; except?: string }): ReactNode {
  const pending = useRead(listRequests, { query: { app, status: "pending", order: "oldest", limit: 200 } }).data?.items;
  const overtaken = pending?.filter(({ id, outdated }) => id !== except && !outdated) ?? [];
  if (overtaken.length === 0) return null;
  return (
    <Callout title={`This overtakes ${plural(overtaken.length, "pending request")}`}>
      <ul aria-label="Overtaken requests" className="space-y-1">
        {overtaken.slice(0, MAX_SHOWN).map((request) => (
          <li key={request.id}>
            <a className="link" target="_blank" href={`/requests/${request.id}`}>
              #{request.number} {request.title}
            </a>
            <span className="block text-xs text-muted">
              By {actorName(request.requester)}. {fateIfOvertaken(request)}
            </span>
          </li>
        ))}
        {overtaken.length > MAX_SHOWN && <li className="text-muted">and {overtaken.length - MAX_SHOWN} more</li>}
      </ul>
    </Callout>
  );
}
