"use client";

import { addDays } from "date-fns";
import type { ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { AppSelect } from "@/components/apps/app-select";
import { SyncCommand } from "@/components/gateways/sync-command";
import { CopyDialog } from "@/components/ui/copy-box";
import { Dialog } from "@/components/ui/dialog";
import { Checkbox, SelectField, TextField } from "@/components/ui/field";
import { useRead, useWrite } from "@/lib/client/queries";
import { getApp } from "@/lib/contracts/apps";
import { createKey } from "@/lib/contracts/keys";
import { SCOPES, SCOPES_NEEDING_AN_APP, type Scope } from "@/lib/domain/access/principal";

const SCOPE_HINTS: Record<Scope, string> = {
  "config:deliver": "Fetch one app's live config with its secrets. For the gateway.",
  "config:read": "Read apps, redacted configs and history.",
  "config:write": "Edit and roll back directly.",
  "requests:submit": "Submit change requests. They count as yours, so you cannot approve them.",
  "audit:read": "Read the audit log.",
  "logs:read": "List request logs.",
  "logs:write": "Send one app's request logs. For the gateway.",
  "logs:export": "Poll the log export, for one app or all. It cannot be combined with others.",
};

const LIFETIMES = [
  { value: "", label: "Never" },
  { value: "30", label: "In 30 days" },
  { value: "90", label: "In 90 days" },
  { value: "365", label: "In a year" },
];

type Values = { name: string; scopes: Scope[]; app: string | null; days: string };

export function NewKeyDialog({ app: fixedApp, onClose }: { app?: string; onClose: () => void }): ReactNode {
  const { register, handleSubmit, control, setValue } = useForm<Values>({
    defaultValues: { scopes: fixedApp ? ["config:deliver"] : [], app: fixedApp ?? null },
  });
  const [scopes, app] = useWatch({ control, name: ["scopes", "app"] });
  const create = useWrite(createKey);
  const boundApp = useRead(getApp, { params: { app: app ?? "" } }, { enabled: app !== null }).data;

  if (create.data) {
    return (
      <CopyDialog title="Copy the key now" label="API key" text={create.data.key} onClose={onClose}>
        {scopes.includes("config:deliver") && boundApp && (
          <>
            <p>With it, the agent keeps a gateway&apos;s file equal to the live config.</p>
            <SyncCommand app={boundApp} />
          </>
        )}
      </CopyDialog>
    );
  }

  const onSubmit = handleSubmit(({ days, ...key }) =>
    create.mutate({ body: { ...key, expires_at: days ? addDays(new Date(), Number(days)).toISOString() : null } }),
  );
  const needsApp = scopes.find((scope) => SCOPES_NEEDING_AN_APP.includes(scope));
  const whyDisabled =
    (scopes.length === 0 && "Choose at least one scope.") ||
    (needsApp && !app && `Choose the app that ${needsApp} is for.`);

  return (
    <Dialog
      title={fixedApp ? `New key for ${fixedApp}` : "New API key"}
      description="A key acts by its scopes, under its own name."
      onClose={onClose}
      progress={create}
      submit={{ label: "Create key", whyDisabled, onSubmit }}
    >
      <TextField label="Name" {...register("name")} required maxLength={100} placeholder="Who or what will use it" />
      <fieldset className="space-y-1">
        <legend className="mb-1 text-xs font-medium">Scopes</legend>
        {SCOPES.map((scope) => (
          <Checkbox
            key={scope}
            label={<code className="text-xs">{scope}</code>}
            hint={SCOPE_HINTS[scope]}
            value={scope}
            {...register("scopes")}
          />
        ))}
      </fieldset>
      <div className="grid grid-cols-2 gap-4">
        {!fixedApp && <AppSelect label="App" value={app} onChange={(name) => setValue("app", name)} />}
        <SelectField label="Expires" {...register("days")} options={LIFETIMES} />
      </div>
    </Dialog>
  );
}
