"use client";

import type { ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { FindingList, useErrorConsent } from "@/components/diff/finding-list";
import { RiskList } from "@/components/diff/risk-list";
import { Dialog } from "@/components/ui/dialog";
import { Checkbox, TextArea } from "@/components/ui/field";
import { toast } from "@/components/ui/toast";
import { useWrite } from "@/lib/client/queries";
import { actorName, plural } from "@/lib/client/wording";
import {
  approveRequest,
  rejectRequest,
  withdrawRequest,
  type ChangeRequestDetail,
} from "@/lib/contracts/change-requests";
import { isNewError } from "@/lib/domain/findings/finding";
import { isHigh } from "@/lib/domain/risks/risk";

export type DecisionProps = { request: ChangeRequestDetail; onClose: () => void };

/** What approving will do, as far as can be known before the server takes the app's lock. */
function outlook(request: ChangeRequestDetail): { label: string; description: string } {
  const missing = request.required_approvals - request.approvals.length - 1;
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
  if (request.obstacle)
    return {
      label: "Approve anyway",
      description: `It will be recorded as failed, and nothing will be applied. ${request.obstacle}`,
    };
  return {
    label: "Approve and apply",
    description: `It goes live on ${request.app} at once, as v${request.live_version + 1}.`,
  };
}

export function ApproveDialog({ request, onClose }: DecisionProps): ReactNode {
  const approve = useWrite(approveRequest, ({ applied_version: version }) => {
    toast(version ? `Approved, and live as v${version}` : "Your approval is recorded");
    onClose();
  });
  const { label, description } = outlook(request);
  const { register, handleSubmit, control } = useForm({ defaultValues: { comment: "", isAcknowledged: false } });
  const isAcknowledged = useWatch({ control, name: "isAcknowledged" });
  const risks = request.outdated ? [] : request.risks.filter(isHigh);
  const errors = request.outdated ? [] : request.diff.findings.filter(isNewError);
  const consent = useErrorConsent(errors, "Approve");
  return (
    <Dialog
      title="Approve this request?"
      description={description}
      onClose={onClose}
      progress={approve}
      submit={{
        label,
        whyDisabled: consent.whyNot || (risks.length > 0 && !isAcknowledged && "Accept the risks first."),
        onSubmit: handleSubmit(({ comment }) =>
          approve.mutate({ params: { id: request.id }, body: { comment: request.outdated ? "" : comment } }),
        ),
      }}
    >
      <FindingList findings={errors}>{consent.checkbox}</FindingList>
      {risks.length > 0 && (
        <>
          <RiskList risks={risks} />
          <Checkbox
            label={`I accept ${risks.length === 1 ? "this risk" : `these ${risks.length} risks`}`}
            {...register("isAcknowledged")}
          />
        </>
      )}
      {!request.outdated && <TextArea label="Comment (optional)" {...register("comment")} maxLength={2000} />}
    </Dialog>
  );
}

export function RejectDialog({ request, onClose }: DecisionProps): ReactNode {
  const { register, handleSubmit, control } = useForm({ defaultValues: { reason: "" } });
  const reason = useWatch({ control, name: "reason" });
  const reject = useWrite(rejectRequest, () => {
    toast("Rejected");
    onClose();
  });
  return (
    <Dialog
      title="Reject this request?"
      description={`${actorName(request.requester)} will see your reason.`}
      onClose={onClose}
      progress={reject}
      submit={{
        label: "Reject request",
        variant: "danger",
        whyDisabled: reason.trim() === "" && "Give a reason first.",
        onSubmit: handleSubmit((body) => reject.mutate({ params: { id: request.id }, body })),
      }}
    >
      <TextArea label="Reason" required maxLength={2000} {...register("reason")} />
    </Dialog>
  );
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
