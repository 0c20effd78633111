"use client";

import { ShieldAlert, ShieldCheck } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { ButtonLink } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { Facts, JsonBlock } from "@/components/ui/facts";
import { Loaded } from "@/components/ui/states";
import { exactTime } from "@/components/ui/time";
import { useRead } from "@/lib/client/queries";
import type { ResponseOf } from "@/lib/contracts/endpoint";
import { getEvent } from "@/lib/contracts/events";
import { findReason } from "@/lib/domain/event-reason";
import { eventTitle, OutcomeBadge } from "./event-words";

type Details = { version?: number; applied_version?: number | null; change_request_id?: string | null };

function EventDetails({ event, verdict, app }: ResponseOf<typeof getEvent>): ReactNode {
  const { initiator, target, eventName } = event;
  const details = JSON.parse(event.attachments[0]?.content ?? "{}") as Details;
  const version = details.version ?? details.applied_version;
  const request = eventName.startsWith("change_request.") ? target.id : details.change_request_id;
  return (
    <>
      <div className="flex flex-wrap items-center gap-2">
        <Badge tone={verdict.valid ? "good" : "bad"} icon={verdict.valid ? ShieldCheck : ShieldAlert}>
          {verdict.valid ? "Signature matches" : "Signature does not match"}
        </Badge>
        <OutcomeBadge outcome={event.outcome} />
        <span className="flex-1" />
        {app && version && (
          <ButtonLink size="small" href={`/apps/${app}/versions/${version}`}>
            Open v{version} of {app}
          </ButtonLink>
        )}
        {app && !version && (
          <ButtonLink size="small" href={`/apps/${app}`}>
            Open {app}
          </ButtonLink>
        )}
        {request && (
          <ButtonLink size="small" href={`/requests/${request}`}>
            Open the request
          </ButtonLink>
        )}
      </div>
      <Facts
        facts={{
          Event: <code>{eventName}</code>,
          Who: `${initiator.name} (${initiator.typeURI})`,
          What: `${event.action} on ${target.name} (${target.typeURI})`,
          Reason: findReason(event),
          Call: event.requestPath && (
            <code>
              {event.requestMethod} {event.requestPath}
            </code>
          ),
          From: event.requestIP,
          Client: event.userAgent,
          Id: <code>{event.id}</code>,
        }}
      />
      <JsonBlock label="Details" value={details} isOpen />
      <JsonBlock label="The whole event" value={event} />
    </>
  );
}

export function EventPanel({ id, onClose }: { id: string; onClose: () => void }): ReactNode {
  const query = useRead(getEvent, { params: { id } });
  const event = query.data?.event;
  return (
    <Dialog
      isPanel
      title={event ? eventTitle(event.eventName) : "Event"}
      description={event && `Entry ${event.sequence}, ${exactTime(event.eventTime)}`}
      onClose={onClose}
    >
      <Loaded query={query}>{(data) => <EventDetails {...data} />}</Loaded>
    </Dialog>
  );
}
