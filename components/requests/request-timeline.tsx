import clsx from "clsx";
import { FileDiff, GitMerge, History, MessageSquare, Pencil, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { VisibleText } from "@/components/diff/visible-text";
import { TONES, type Tone } from "@/components/ui/badge";
import { TextLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Time } from "@/components/ui/time";
import { actorName } from "@/lib/client/wording";
import type { ChangeRequestDetail, RequestComment, Revision } from "@/lib/contracts/change-requests";
import type { Actor } from "@/lib/domain/access/principal";
import type { ActivityStatus } from "@/lib/domain/requests";
import { CommentForm } from "./comment-form";
import { Prose } from "./prose";
import { STATUS_LOOKS } from "./status-badge";

type Moment = { icon: LucideIcon; tone: Tone; who?: Actor; what: ReactNode; at: string; note?: string | null };

function opening({ id, revision, continuation, base_version: base }: Revision, shown: string): Omit<Moment, "at"> {
  if (!continuation) return { ...STATUS_LOOKS.pending, what: "submitted it" };
  const name =
    id === shown ? `revision ${revision}` : <TextLink href={`/requests/${id}`}>revision {revision}</TextLink>;
  return continuation === "amend"
    ? { icon: Pencil, tone: "accent", what: <>amended it, as {name}</> }
    : {
        icon: GitMerge,
        tone: "neutral",
        what: (
          <>
            merged it onto v{base}, as {name}
          </>
        ),
      };
}

function revisionMoments(revision: Revision, next: Revision | undefined, shown: string): Moment[] {
  const [submitted, ...later] = revision.timeline;
  const closed = later.at(-1);
  const byPolicy = later.filter(({ actor }) => actor.type === "policy").slice(0, 1);
  const endings: Partial<Record<ActivityStatus, Partial<Moment> & Pick<Moment, "what">>> = {
    approved: { what: `Applied as v${revision.applied_version}`, ...STATUS_LOOKS.applied },
    rejected: { what: "rejected it", who: closed?.actor },
    withdrawn: { what: "withdrew it", who: closed?.actor },
    stale: { what: "found it stale", who: closed?.actor },
    failed: { what: "Applying it failed" },
  };
  // A revision that its successor closed has no ending of its own to tell.
  const ending = closed && closed.created_at !== next?.timeline[0]?.created_at && endings[closed.status];
  return [
    ...(submitted ? [{ ...opening(revision, shown), who: submitted.actor, at: submitted.created_at }] : []),
    ...revision.approvals.map(({ actor, comment, created_at: at }) => ({
      ...STATUS_LOOKS.approved,
      who: actor,
      what: next ? `approved revision ${revision.revision}` : "approved it",
      at,
      note: comment,
    })),
    ...later
      .filter(({ status }) => status === "scheduled")
      .map(({ created_at: at }) => ({ ...STATUS_LOOKS.scheduled, what: "Scheduled", at })),
    ...byPolicy.map(({ actor, created_at: at }) => ({ ...STATUS_LOOKS.approved, who: actor, what: "approved it", at })),
    ...(ending ? [{ ...STATUS_LOOKS[closed.status], at: closed.created_at, note: revision.reason, ...ending }] : []),
  ];
}

function commentMoment({ kind, actor, text, path, created_at: at }: RequestComment): Moment {
  const said = { who: actor, at, note: text };
  if (kind === "changes_requested") return { ...said, icon: FileDiff, tone: "warn", what: "asked for changes" };
  const subject = path && (
    <>
      {" on "}
      <code className="text-xs">
        <VisibleText text={path} />
      </code>
    </>
  );
  return { ...said, icon: MessageSquare, tone: "neutral", what: <>commented{subject}</> };
}

function listMoments({ id, thread, comments, taken_back: takenBack }: ChangeRequestDetail): Moment[] {
  // Of several merges in a row with nothing between them, the last tells it all.
  const isPassing = (revision: Revision, next: Revision | undefined): boolean =>
    revision.continuation === "follow" &&
    next?.continuation === "follow" &&
    revision.approvals.length === 0 &&
    revision.id !== id;
  const moments = [
    ...thread.flatMap((revision, index) =>
      isPassing(revision, thread[index + 1]) ? [] : revisionMoments(revision, thread[index + 1], id),
    ),
    ...comments.map(commentMoment),
  ];
  if (takenBack) {
    const { actor: who, version, created_at: at } = takenBack;
    moments.push({ icon: History, tone: "warn", who, what: `took it back, in v${version}`, at });
  }
  return moments.sort((one, other) => Date.parse(one.at) - Date.parse(other.at));
}

export function RequestTimeline({ request }: { request: ChangeRequestDetail }): ReactNode {
  return (
    <Card title="Timeline">
      <ol aria-label="Timeline" className="space-y-3">
        {listMoments(request).map(({ icon: Icon, tone, who, what, at, note }, index) => (
          <li key={index} className="flex gap-3">
            <span className={clsx("grid size-6 shrink-0 place-items-center rounded-full", TONES[tone])}>
              <Icon className="size-3.5" />
            </span>
            <div className="min-w-0 pt-0.5 wrap-anywhere">
              {who && <span className="font-medium">{actorName(who)}</span>} {what}{" "}
              <span className="text-muted">
                <Time iso={at} />
              </span>
              {note && <Prose text={note} className="mt-1 max-w-3xl border-l-2 pl-3" />}
            </div>
          </li>
        ))}
      </ol>
      <CommentForm request={request} />
    </Card>
  );
}
