"use client";

import type { ReactNode } from "react";
import { AddPersonDialog } from "@/components/admin/add-person-dialog";
import { StarterPoliciesDialog } from "@/components/policies/starter-dialog";
import { Button, TextLink } from "@/components/ui/button";
import { ErrorNote } from "@/components/ui/error-note";
import { useRead, useWrite } from "@/lib/client/queries";
import { getAccess, putAccess, type App, type SetupProgress } from "@/lib/contracts/apps";
import { ConnectGatewayDialog, SendLogsDialog } from "./key-dialogs";

export type StepProps = { app: App; progress: SetupProgress };

export type Step = {
  title: string;
  isDone: (progress: SetupProgress) => boolean;
  /** Why it is worth doing, or what it still waits for. */
  Detail: (props: StepProps) => ReactNode;
  /** The label of the button that opens the dialog. */
  action: string;
  Dialog: (props: StepProps & { onClose: () => void }) => ReactNode;
};

/** A new member sees no app until a rule names them, which would leave the invitation leading nowhere. */
function GrantAccess({ app, email }: { app: App; email: string }): ReactNode {
  const params = { app: app.name };
  const { refetch, error } = useRead(getAccess, { params }, { enabled: false });
  const save = useWrite(putAccess);
  async function grant(): Promise<void> {
    const { data: rules, isError } = await refetch();
    if (!rules || isError) return;
    save.mutate({
      params,
      body: { ...rules, request: { ...rules.request, emails: [...rules.request.emails, email] } },
    });
  }
  return (
    <div className="space-y-1.5">
      <p>
        {email} may not ask for changes to this app yet. Allow it here, or edit the{" "}
        <TextLink href={`/apps/${app.name}/manage`}>access rules</TextLink>.
      </p>
      <Button size="small" variant="primary" isBusy={save.isPending} onClick={() => void grant()}>
        Let them ask for changes
      </Button>
      <ErrorNote error={save.error ?? error} />
    </div>
  );
}

function ColleagueDetail({ app, progress: { next_colleague: next } }: StepProps): ReactNode {
  if (!next) return "Nobody can approve their own request, so a review takes a second person.";
  if (!next.has_access) return <GrantAccess app={app} email={next.email} />;
  return (
    <>
      Waiting for {next.email} to accept the invitation. If the link is lost, make a new one under{" "}
      <TextLink href="/admin">People</TextLink>.
    </>
  );
}

export const STEPS: Step[] = [
  {
    title: "Connect a gateway",
    isDone: (progress) => progress.has_gateway,
    Detail: () => "One command beside the gateway delivers each version that goes live.",
    action: "Get the command",
    Dialog: ({ app, progress, onClose }) => (
      <ConnectGatewayDialog app={app} isDone={progress.has_gateway} onClose={onClose} />
    ),
  },
  {
    title: "Send request logs",
    isDone: (progress) => progress.has_logs,
    Detail: () => "Reviewers then see whom a change would break, and what it did to errors and cost.",
    action: "Get the lines",
    Dialog: ({ app, progress, onClose }) => <SendLogsDialog app={app} isDone={progress.has_logs} onClose={onClose} />,
  },
  {
    title: "Bring in a colleague",
    isDone: (progress) => progress.has_colleague,
    Detail: ColleagueDetail,
    action: "Invite someone",
    Dialog: ({ onClose }) => <AddPersonDialog onClose={onClose} />,
  },
  {
    title: "Switch on the first policies",
    isDone: (progress) => progress.has_policy,
    Detail: () => "Refuse a change that brings an error, or sends a key to a new host.",
    action: "Choose policies",
    Dialog: ({ onClose }) => <StarterPoliciesDialog onClose={onClose} />,
  },
];
