import clsx from "clsx";
import { MessageSquare } from "lucide-react";
import type { ReactNode } from "react";
import { TONES } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Time } from "@/components/ui/time";
import { actorName } from "@/lib/client/wording";
import type { ChangeRequestDetail } from "@/lib/contracts/change-requests";
import type { Actor } from "@/lib/domain/access/principal";
import type { ActivityStatus } from "@/lib/domain/requests";
import { CommentForm } from "./comment-form";
import { STATUS_LOOKS } from "./status-badge";

type Moment = { status: ActivityStatus | "comment"; who?: Actor; what: string; at: string; note?: string | null };

function listMoments(request: ChangeRequestDetail): Moment[] {
  const [submitted, closed] = request.timeline;
  const endings: Partial<Record<ActivityStatus, Pick<Moment, "what" | "who"> & { status?: ActivityStatus }>> = {
    approved: { what: `Applied as v${request.applied_version}`, status: "applied" },
    rejected: { what: "rejected it", who: closed?.actor },
    withdrawn: { what: "withdrew it", who: closed?.actor },
    stale: { what: "found it stale", who: closed?.actor },
    failed: { what: "Applying it failed" },
  };
  const ending = closed && endings[closed.status];
  return [
    {
      status: "pending",
      who: request.requester,
      what: "submitted it",
      at: submitted?.created_at ?? request.created_at,
    },
    ...request.approvals.map(({ actor, comment, created_at: at }): Moment => ({
      status: "approved",
      who: actor,
      what: "approved it",
      at,
      note: comment,
    })),
    ...(closed && ending ? [{ status: closed.status, at: closed.created_at, note: request.reason, ...ending }] : []),
    ...request.comments.map(({ actor, text, created_at: at }): Moment => ({
      status: "comment",
      who: actor,
      what: "commented",
      at,
      note: text,
    })),
  ];
}

export function RequestTimeline({ request }: { request: ChangeRequestDetail }): ReactNode {
  return (
    <Card title="Timeline">
      <ol aria-label="Timeline" className="space-y-3">
        {listMoments(request)
          .sort((one, other) => Date.parse(one.at) - Date.parse(other.at))
          .map(({ status, who, what, at, note }, index) => {
            const { icon: Icon, tone } =
              status === "comment" ? ({ icon: MessageSquare, tone: "neutral" } as const) : STATUS_LOOKS[status];
            return (
              <li key={index} className="flex gap-3">
                <span className={clsx("grid size-6 shrink-0 place-items-center rounded-full", TONES[tone])}>
                  <Icon className="size-3.5" />
                </span>
                <div className="min-w-0 pt-0.5 wrap-anywhere">
                  {who && <span className="font-medium">{actorName(who)}</span>} {what}{" "}
                  <span className="text-muted">
                    <Time iso={at} />
                  </span>
                  {note && <p className="mt-1 border-l-2 pl-3 whitespace-pre-wrap text-muted">{note}</p>}
                </div>
              </li>
            );
          })}
      </ol>
      <CommentForm id={request.id} />
    </Card>
  );
}
