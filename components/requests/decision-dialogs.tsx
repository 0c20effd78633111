"use client";

import type { ReactNode } from "react";
import { useWatch } from "react-hook-form";
import { FindingList, useErrorConsent } from "@/components/diff/finding-list";
import { RiskList, useRiskConsent } from "@/components/diff/risk-list";
import { useKeptForm } from "@/components/shell/kept";
import { useViewer } from "@/components/shell/viewer";
import { Callout } from "@/components/ui/callout";
import { Dialog } from "@/components/ui/dialog";
import { TextArea } from "@/components/ui/field";
import { exactTime } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { useNow } from "@/lib/client/hooks";
import { useWrite } from "@/lib/client/queries";
import { actorName, plural } from "@/lib/client/wording";
import {
  approveRequest,
  rejectRequest,
  requestChanges,
  withdrawRequest,
  type ChangeRequestDetail,
} from "@/lib/contracts/change-requests";
import { isNewError } from "@/lib/domain/findings/finding";
import { isHigh } from "@/lib/domain/risks/risk";
import { OvertakesNote } from "./overtakes-note";
import { Prose } from "./prose";
import { standingAsks } from "./standing";

export type DecisionProps = { request: ChangeRequestDetail; onClose: () => void };

/** What approving will do, as far as can be known before the server takes the app's lock. */
function outlook(request: ChangeRequestDetail, missing: number, now: number): { label: string; description: string } {
  if (request.outdated) {
    return {
      label: "Mark as stale",
      description: `The config has moved on to v${request.live_version}, so this request will be marked stale and nothing will be applied.`,
    };
  }
  if (missing > 0)
    return {
      label: "Approve",
      description: `After yours, it needs ${plural(missing, "more approval")} before it is applied.`,
    };
  const ending = request.revert_at ? ` It is undone on ${exactTime(request.revert_at)}.` : "";
  if (request.apply_at && Date.parse(request.apply_at) > now)
    return {
      label: "Approve and schedule",
      description: `It goes live on ${request.app} on ${exactTime(request.apply_at)}.${ending}`,
    };
  if (request.obstacle)
    return {
      label: "Approve anyway",
      description: `It will be recorded as failed, and nothing will be applied. ${request.obstacle}`,
    };
  return {
    label: "Approve and apply",
    description: `It goes live on ${request.app} at once, as v${request.live_version + 1}.${ending}`,
  };
}

export function ApproveDialog({ request, onClose }: DecisionProps): ReactNode {
  const { register, handleSubmit, forget } = useKeptForm(`approval:${request.number}`, { comment: "" });
  const approve = useWrite(approveRequest, ({ applied_version: version, status }) => {
    forget();
    toast(
      version
        ? `Approved, and live as v${version}`
        : status === "scheduled"
          ? "Approved and scheduled"
          : "Your approval is recorded",
    );
    onClose();
  });
  const { id: viewerId } = useViewer();
  const missing = Math.max(
    0,
    ...request.needs.map((need) => need.missing - Number(need.approvers.some(({ id }) => id === viewerId))),
  );
  const { label, description } = outlook(request, missing, useNow());
  const risks = request.outdated ? [] : request.risks.filter(isHigh);
  const errors = request.outdated ? [] : request.diff.findings.filter(isNewError);
  const consent = useErrorConsent(errors, "Approve");
  const riskConsent = useRiskConsent(risks);
  return (
    <Dialog
      title="Approve this request?"
      description={description}
      onClose={onClose}
      progress={approve}
      submit={{
        label,
        whyDisabled: consent.whyNot || riskConsent.whyNot,
        onSubmit: handleSubmit(({ comment }) =>
          approve.mutate({ params: { id: request.id }, body: { comment: request.outdated ? "" : comment } }),
        ),
      }}
    >
      <FindingList findings={errors}>{consent.checkbox}</FindingList>
      <RiskList risks={risks}>{riskConsent.checkbox}</RiskList>
      {!request.outdated && <TextArea label="Comment (optional)" {...register("comment")} maxLength={2000} />}
      {standingAsks(request).map(({ id, actor, text }) => (
        <Callout key={id} tone="warn" title={`It has not been amended since ${actorName(actor)} asked for changes`}>
          <Prose text={text} />
        </Callout>
      ))}
      {missing === 0 && !request.outdated && !request.obstacle && (
        <OvertakesNote content={request.content} app={request.app} except={request.id} />
      )}
    </Dialog>
  );
}

const DECLINES = {
  reject: {
    endpoint: rejectRequest,
    title: "Reject this request?",
    effect: "will see your reason.",
    field: "Reason",
    submit: { label: "Reject request", variant: "danger" },
    done: "Rejected",
  },
  requestChanges: {
    endpoint: requestChanges,
    title: "Request changes",
    effect: "is asked to amend it. The request stays open.",
    field: "What should change?",
    submit: { label: "Request changes", variant: "primary" },
    done: "Sent back to its requester",
  },
} as const;

/** The two share their text, so that someone who thinks better of rejecting need not type it again. */
function DeclineDialog({ request, onClose, kind }: DecisionProps & { kind: keyof typeof DECLINES }): ReactNode {
  const { endpoint, title, effect, field, submit, done } = DECLINES[kind];
  const { register, handleSubmit, control, forget } = useKeptForm(`reason:${request.number}`, { reason: "" });
  const reason = useWatch({ control, name: "reason" });
  const decline = useWrite(endpoint, () => {
    forget();
    toast(done);
    onClose();
  });
  return (
    <Dialog
      title={title}
      description={`${actorName(request.requester)} ${effect}`}
      onClose={onClose}
      progress={decline}
      submit={{
        ...submit,
        whyDisabled: reason.trim() === "" && "Give a reason first.",
        onSubmit: handleSubmit((body) => decline.mutate({ params: { id: request.id }, body })),
      }}
    >
      <TextArea label={field} required maxLength={2000} {...register("reason")} />
    </Dialog>
  );
}

export function RejectDialog(props: DecisionProps): ReactNode {
  return <DeclineDialog {...props} kind="reject" />;
}

export function RequestChangesDialog(props: DecisionProps): ReactNode {
  return <DeclineDialog {...props} kind="requestChanges" />;
}

export function WithdrawDialog({ request, onClose }: DecisionProps): ReactNode {
  const withdraw = useWrite(withdrawRequest, onClose);
  return (
    <Dialog
      title="Withdraw your request?"
      description="It leaves the queue, and stays in the audit log."
      onClose={onClose}
      progress={withdraw}
      submit={{ label: "Withdraw request", onSubmit: () => withdraw.mutate({ params: { id: request.id }, body: {} }) }}
    />
  );
}
