"use client";

import { CalendarClock } from "lucide-react";
import type { ReactNode } from "react";
import { useWatch, type UseFormReturn } from "react-hook-form";
import { useCan } from "@/components/shell/viewer";
import { TextLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { ExactTime } from "@/components/ui/time";
import { TimeField } from "@/components/ui/time-field";
import { REFRESH_MS, useRead } from "@/lib/client/queries";
import { listRequests, type ChangeRequest, type ChangeRequestDetail } from "@/lib/contracts/change-requests";
import { isOpen } from "@/lib/domain/requests";

/** Each is an RFC 3339 time, or empty. */
export type Times = { applyAt: string; revertAt: string };

/** Folded away, since most requests have no time. */
export function TimesFields({
  form: { control, setValue },
}: {
  form: Pick<UseFormReturn<Times>, "control" | "setValue">;
}): ReactNode {
  const { applyAt = "", revertAt = "" } = useWatch({ control });
  return (
    <details
      ref={(details) => {
        if (details && (applyAt || revertAt)) details.open = true;
      }}
    >
      <summary className="w-fit cursor-pointer py-0.5 text-muted">Schedule it, or make it temporary</summary>
      <div className="grid max-w-2xl gap-4 pt-2 sm:grid-cols-2">
        <TimeField
          label="Goes live at"
          hint="In your time zone. Empty means as soon as it is approved."
          value={applyAt}
          onChange={(iso) => setValue("applyAt", iso ?? "")}
        />
        <TimeField
          label="Ends at"
          hint="It is then undone. Empty means that it stays."
          value={revertAt}
          onChange={(iso) => setValue("revertAt", iso ?? "")}
        />
      </div>
    </details>
  );
}

/** The times that still lie ahead of a request, as the end of a sentence. Nothing, if it has none. */
export function describeTimes({ status, apply_at: applyAt, revert_at: revertAt, revert }: ChangeRequest): ReactNode {
  const start = isOpen(status) && applyAt;
  const end = (isOpen(status) || status === "approved") && !revert && revertAt;
  if (!start && !end) return null;
  return (
    <>
      {start && (
        <>
          goes live on <ExactTime iso={start} />
        </>
      )}
      {start && end && ", and "}
      {end && (
        <>
          is undone on <ExactTime iso={end} />
        </>
      )}
    </>
  );
}

export function TimingNote({ request }: { request: ChangeRequestDetail }): ReactNode {
  const { status, revert, obstacle_at_its_time: obstacle } = request;
  const canUndo = useCan("history.read");
  if (revert?.problem)
    return (
      <Callout tone="bad" title="Its time is up, but it could not be undone">
        {revert.problem} Nothing was changed.{" "}
        {canUndo && !request.taken_back && (
          <TextLink href={`/apps/${request.app}/versions/${request.applied_version}`}>Undo it by hand</TextLink>
        )}
      </Callout>
    );
  const times = describeTimes(request);
  const lead =
    status === "approved"
      ? "It is temporary, and"
      : request.outdated
        ? "As planned, it"
        : status === "pending"
          ? "If it is approved, it"
          : "Approved. It";
  return (
    times && (
      <Callout
        tone={obstacle ? "warn" : request.outdated ? "neutral" : "accent"}
        title={
          <>
            {lead} {times}
          </>
        }
      >
        {obstacle && `It would fail at that time. ${obstacle}`}
      </Callout>
    )
  );
}

const nextTime = ({ status, apply_at: applyAt, revert_at: revertAt }: ChangeRequest): string =>
  (status === "scheduled" ? applyAt : revertAt) ?? "";

/** What will happen with nobody at the screen, soonest first: to one app, or to all. */
export function ComingUp({ app }: { app: string | null }): ReactNode {
  const query = { app, timed: "true", limit: 200 };
  const requests = useRead(listRequests, { query }, { refetchInterval: REFRESH_MS }).data?.items ?? [];
  if (requests.length === 0) return null;
  return (
    <ul aria-label="Coming up" className="divide-y rounded-lg border bg-surface">
      {requests
        .toSorted((one, other) => nextTime(one).localeCompare(nextTime(other)))
        .map((request) => (
          <li key={request.id} className="flex gap-2.5 px-3.5 py-2.5 wrap-anywhere">
            <CalendarClock className="mt-0.5 size-4 shrink-0 text-accent" />
            <p>
              <TextLink href={`/requests/${request.id}`}>
                #{request.number} {request.title}
              </TextLink>{" "}
              {!app && `for ${request.app} `}
              {request.outdated ? (
                <span className="text-warn">was overtaken, and will not go live unless it is resubmitted.</span>
              ) : request.revert?.problem ? (
                <span className="text-warn">could not be undone yet. {request.revert.problem}</span>
              ) : (
                <>{describeTimes(request)}.</>
              )}
            </p>
          </li>
        ))}
    </ul>
  );
}
