"use client";

import type { ReactNode } from "react";
import { askForKey } from "@/components/gateways/agent-recipes";
import { SyncCommand } from "@/components/gateways/sync-command";
import { Callout } from "@/components/ui/callout";
import { CopyBox } from "@/components/ui/copy-box";
import { Dialog } from "@/components/ui/dialog";
import { useWrite } from "@/lib/client/queries";
import type { App } from "@/lib/contracts/apps";
import { createKey } from "@/lib/contracts/keys";
import type { Scope } from "@/lib/domain/access/principal";
import { logRecipe } from "./log-recipes";

type StepDialogProps = { app: App; isDone: boolean; onClose: () => void };

type KeyDialogProps = StepDialogProps & {
  title: string;
  purpose: string;
  keyName: string;
  scope: Scope;
  status: { waiting: string; done: string };
  children: (key: string) => ReactNode;
};

/** Makes the one key that a step needs, and then shows the lines that use it. */
function KeyDialog({
  app,
  isDone,
  onClose,
  title,
  purpose,
  keyName,
  scope,
  status,
  children,
}: KeyDialogProps): ReactNode {
  const create = useWrite(createKey);
  if (!create.data) {
    const body = { name: `${app.name} ${keyName}`, scopes: [scope], app: app.name };
    return (
      <Dialog
        title={title}
        description={purpose}
        onClose={onClose}
        progress={create}
        submit={{ label: "Create key", onSubmit: () => create.mutate({ body }) }}
      >
        <p>
          It has only the scope <code>{scope}</code>, and can be revoked on the Manage tab.
        </p>
      </Dialog>
    );
  }
  return (
    <Dialog title={title} description="Copy the key now, because it cannot be shown again." onClose={onClose}>
      {children(create.data.key)}
      <Callout tone={isDone ? "good" : undefined} title={isDone ? status.done : status.waiting} />
    </Dialog>
  );
}

export function ConnectGatewayDialog(props: StepDialogProps): ReactNode {
  return (
    <KeyDialog
      {...props}
      title="Connect a gateway"
      purpose="The gateway needs a key that fetches this app's live config, with its secrets."
      keyName="delivery"
      scope="config:deliver"
      status={{ waiting: "Waiting for a gateway to report…", done: "A gateway has reported." }}
    >
      {(key) => (
        <>
          <CopyBox label="Key" text={key} />
          <SyncCommand app={props.app} first="Try it" />
        </>
      )}
    </KeyDialog>
  );
}

export function SendLogsDialog(props: StepDialogProps): ReactNode {
  const { instruction, lines, trial } = logRecipe(props.app.format, location.origin);
  return (
    <KeyDialog
      {...props}
      title="Send request logs"
      purpose="The gateway needs a key that sends this app's request logs."
      keyName="logs"
      scope="logs:write"
      status={{ waiting: "Waiting for the first request…", done: "The first request has arrived." }}
    >
      {(key) => (
        <>
          <CopyBox label="Key" text={key} />
          <p>Set it in the environment of whatever sends the logs. In a terminal, run this and paste the key.</p>
          <CopyBox label="Set the key" text={`${askForKey("key")}; export GATEBOOK_AUTHORIZATION="Bearer $key"`} />
          <p>{instruction}</p>
          {lines && <CopyBox label="Config lines" text={lines} />}
          <p>To try the key, send one record that is marked as a test.</p>
          <CopyBox label="Trial" text={trial} />
        </>
      )}
    </KeyDialog>
  );
}
