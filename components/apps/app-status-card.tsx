"use client";

import { useState, type ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Dialog } from "@/components/ui/dialog";
import { TextField } from "@/components/ui/field";
import { useWrite } from "@/lib/client/queries";
import { updateApp, type App } from "@/lib/contracts/apps";
import { LIFECYCLE_STATUSES, type LifecycleStatus } from "@/lib/domain/lifecycle";

const STEPS: Record<LifecycleStatus, { verb: string; effect: string }> = {
  active: { verb: "Activate", effect: "The app takes edits and requests, and its config is delivered." },
  inactive: {
    verb: "Deactivate",
    effect:
      "The app takes no edits or requests, and its config is not delivered, until it is activated. Its history stays.",
  },
  revoked: { verb: "Revoke", effect: "The app is closed for good: no edits, requests or delivery. Its history stays." },
};

function StatusDialog({ app, status, onClose }: { app: App; status: LifecycleStatus; onClose: () => void }): ReactNode {
  const { register, control } = useForm({ defaultValues: { typed: "" } });
  const typed = useWatch({ control, name: "typed" });
  const update = useWrite(updateApp, onClose);
  const isFinal = status === "revoked";
  return (
    <Dialog
      title={`${STEPS[status].verb} ${app.name}?`}
      description={STEPS[status].effect}
      onClose={onClose}
      progress={update}
      submit={{
        label: STEPS[status].verb,
        variant: isFinal ? "danger" : "primary",
        whyDisabled: isFinal && typed !== app.name && "Type the app's name first.",
        onSubmit: () => update.mutate({ params: { app: app.name }, body: { status } }),
      }}
    >
      {isFinal && (
        <TextField label={`This cannot be undone. Type ${app.name} to confirm`} isCode {...register("typed")} />
      )}
    </Dialog>
  );
}

export function AppStatusCard({ app }: { app: App }): ReactNode {
  const [chosen, setChosen] = useState<LifecycleStatus>();
  const others = app.status === "revoked" ? [] : LIFECYCLE_STATUSES.filter((status) => status !== app.status);
  const buttons = others.map((status) => (
    <Button key={status} variant={status === "revoked" ? "caution" : "secondary"} onClick={() => setChosen(status)}>
      {STEPS[status].verb}…
    </Button>
  ));
  const isExpired = app.status === "active" && app.expired;
  return (
    <>
      <Card
        title={`Status: ${isExpired ? "expired" : app.status}`}
        description={isExpired ? "Move or clear the expiry above to use the app again." : STEPS[app.status].effect}
        actions={buttons}
      />
      {chosen && <StatusDialog app={app} status={chosen} onClose={() => setChosen(undefined)} />}
    </>
  );
}
