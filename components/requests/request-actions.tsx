"use client";

import { Check, Pencil } from "lucide-react";
import { useState, type ReactNode } from "react";
import { useDraft } from "@/components/editor/drafts";
import { useCan } from "@/components/shell/viewer";
import { Button, ButtonLink } from "@/components/ui/button";
import { Key } from "@/components/ui/key";
import { useRead } from "@/lib/client/queries";
import { listRequests, type ChangeRequestDetail } from "@/lib/contracts/change-requests";
import { isOpen } from "@/lib/domain/requests";
import { ApproveDialog, RejectDialog, RequestChangesDialog, WithdrawDialog } from "./decision-dialogs";
import { ResubmitButton } from "./resubmit-button";

const DIALOGS = {
  approve: ApproveDialog,
  reject: RejectDialog,
  requestChanges: RequestChangesDialog,
  withdraw: WithdrawDialog,
};

/** Leads on through the queue: to the next request that waits for a decision, and from the last back to the oldest. */
function NextRequest({ request }: { request: ChangeRequestDetail }): ReactNode {
  const query = { status: "pending", order: "oldest", revisions: "newest", limit: 200 };
  const queue = useRead(listRequests, { query }).data?.items ?? [];
  const others = queue.filter((other) => other.number !== request.number && other.waiting_on === "approvers");
  const next = others.find(({ number }) => number > request.number) ?? others[0];
  if (!next) return null;
  return (
    <ButtonLink
      variant={request.waiting_on === "approvers" ? "quiet" : "primary"}
      href={`/requests/${next.id}`}
      aria-keyshortcuts="n"
    >
      Next request <Key name="n" />
    </ButtonLink>
  );
}

const upcoming = (time: string | null): string => (time && Date.parse(time) > Date.now() ? time : "");

/** Puts the proposal back into the editor. Edits that are unsaved there are set aside, unless they amend it already. */
function AmendButton({ request }: { request: ChangeRequestDetail }): ReactNode {
  const [draft, setDraft] = useDraft(request.app);
  const { number, title, status } = request;
  function begin(): void {
    if (draft?.amends?.number === number) return;
    setDraft({
      text: request.content,
      baseVersion: request.base_version,
      baseText: request.base_content,
      amends: {
        number,
        title,
        description: request.description ?? "",
        followLive: request.follow_live,
        applyAt: upcoming(request.apply_at),
        revertAt: upcoming(request.revert_at),
      },
      setAside: draft,
    });
  }
  const isDue = request.waiting_on === "requester" && !request.outdated;
  return (
    <ButtonLink variant={isDue ? "primary" : "secondary"} href={`/apps/${request.app}`} onClick={begin}>
      <Pencil /> {isOpen(status) ? "Amend" : "Edit and submit again"}
    </ButtonLink>
  );
}

export function RequestActions({ request }: { request: ChangeRequestDetail }): ReactNode {
  const [action, setAction] = useState<keyof typeof DIALOGS>();
  const [canDecide, isReviewer] = [useCan("requests.decide"), useCan("requests.read_all")];
  const { approve, reject, withdraw, resubmit, amend } = request.actions;
  const isPending = request.status === "pending";
  const ActionDialog = action && DIALOGS[action];
  return (
    <>
      {canDecide && <NextRequest request={request} />}
      {amend.allowed && <AmendButton request={request} />}
      {resubmit.allowed && <ResubmitButton request={request} />}
      {withdraw.allowed && <Button onClick={() => setAction("withdraw")}>Withdraw…</Button>}
      {request.status === "scheduled" && reject.allowed && (
        <Button variant="caution" onClick={() => setAction("reject")}>
          Reject…
        </Button>
      )}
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
            aria-keyshortcuts="e"
            whyDisabled={request.actions.request_changes.reason}
            onClick={() => setAction("requestChanges")}
          >
            Request changes… <Key name="e" />
          </Button>
          <Button
            variant={request.outdated || request.waiting_on === "requester" ? "secondary" : "primary"}
            aria-keyshortcuts="a"
            whyDisabled={approve.reason}
            onClick={() => setAction("approve")}
          >
            <Check /> Approve… <Key name="a" />
          </Button>
        </>
      )}
      {ActionDialog && isOpen(request.status) && (
        <ActionDialog request={request} onClose={() => setAction(undefined)} />
      )}
    </>
  );
}
