"use client";

import type { ReactNode } from "react";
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
  const { name, format } = props.app;
  const file = format === "litellm" || format === "generic" ? "delivered.yaml" : "delivered.json";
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
          <p>Set the key in a terminal on the machine where the gateway runs.</p>
          <CopyBox label="Key" text={`export GATEBOOK_TOKEN=${key}`} />
          <p>Run this as a service, with your own file and restart command.</p>
          <SyncCommand app={props.app} />
          <p>
            Or try it first, which writes one file and restarts nothing. In a clone of Gatebook, the command is{" "}
            <code>npx gatebook</code>.
          </p>
          <CopyBox label="Trial" text={`GATEBOOK_URL=${location.origin} gatebook sync ${name} --out ${file} --once`} />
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
          <p>Set the key in the environment of whatever sends the logs.</p>
          <CopyBox label="Key" text={`export GATEBOOK_AUTHORIZATION="Bearer ${key}"`} />
          <p>{instruction}</p>
          {lines && <CopyBox label="Config lines" text={lines} />}
          <p>To try the key, send one record that is marked as a test.</p>
          <CopyBox label="Trial" text={trial} />
        </>
      )}
    </KeyDialog>
  );
}
