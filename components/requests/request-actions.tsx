"use client";

import { Check, Pencil } from "lucide-react";
import { useState, type ReactNode } from "react";
import { useDraft } from "@/components/editor/drafts";
import { useCan } from "@/components/shell/viewer";
import { Button, ButtonLink } from "@/components/ui/button";
import { Key } from "@/components/ui/key";
import { useRead } from "@/lib/client/queries";
import { listRequests, type ChangeRequestDetail } from "@/lib/contracts/change-requests";
import { ApproveDialog, RejectDialog, WithdrawDialog } from "./decision-dialogs";
import { ResubmitButton } from "./resubmit-button";

const DIALOGS = { approve: ApproveDialog, reject: RejectDialog, withdraw: WithdrawDialog };

/** Leads on through the queue: to the pending request after this one, and from the last back to the oldest. */
function NextRequest({ request }: { request: ChangeRequestDetail }): ReactNode {
  const queue = useRead(listRequests, { query: { status: "pending", order: "oldest", limit: 200 } }).data?.items ?? [];
  const others = queue.filter(({ id }) => id !== request.id);
  const next = others.find(({ created_at: createdAt }) => createdAt > request.created_at) ?? others[0];
  if (!next) return null;
  return (
    <ButtonLink
      variant={request.status === "pending" ? "quiet" : "primary"}
      href={`/requests/${next.id}`}
      aria-keyshortcuts="n"
    >
      Next request <Key name="n" />
    </ButtonLink>
  );
}

/** While its base is live the proposal goes back into the editor. Otherwise the change is made again on today's config. */
function TryAgain({ request }: { request: ChangeRequestDetail }): ReactNode {
  const [draft, setDraft] = useDraft(request.app);
  const isReusable = request.base_version === request.live_version && !draft;
  const reuse = (): void =>
    setDraft({ text: request.content, baseVersion: request.base_version, baseText: request.base_content });
  return (
    <ButtonLink href={`/apps/${request.app}`} onClick={isReusable ? reuse : undefined}>
      <Pencil /> {isReusable ? "Edit and submit again" : `Redo it on v${request.live_version}`}
    </ButtonLink>
  );
}

export function RequestActions({ request }: { request: ChangeRequestDetail }): ReactNode {
  const [action, setAction] = useState<keyof typeof DIALOGS>();
  const [canDecide, isReviewer] = [useCan("requests.decide"), useCan("requests.read_all")];
  const { approve, reject, withdraw, resubmit } = request.actions;
  const isPending = request.status === "pending";
  const ActionDialog = action && DIALOGS[action];
  return (
    <>
      {canDecide && <NextRequest request={request} />}
      {request.own && ["rejected", "withdrawn", "failed"].includes(request.status) && <TryAgain request={request} />}
      {resubmit.allowed && <ResubmitButton request={request} />}
      {withdraw.allowed && <Button onClick={() => setAction("withdraw")}>Withdraw…</Button>}
      {isReviewer && isPending && (
        <>
          <Button
            variant="caution"
            aria-keyshortcuts="r"
            whyDisabled={reject.reason}
            onClick={() => setAction("reject")}
          >
            Reject… <Key name="r" />
          </Button>
          <Button
            variant={request.outdated ? "secondary" : "primary"}
            aria-keyshortcuts="a"
            whyDisabled={approve.reason}
            onClick={() => setAction("approve")}
          >
            <Check /> Approve… <Key name="a" />
          </Button>
        </>
      )}
      {ActionDialog && isPending && <ActionDialog request={request} onClose={() => setAction(undefined)} />}
    </>
  );
}
