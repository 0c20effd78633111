"use client";

import { format } from "date-fns";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { TextField, readFormText } from "@/components/ui/field";
import { FormCard } from "@/components/ui/form-card";
import { toast } from "@/components/ui/toast";
import { useWrite } from "@/lib/client/queries";
import { updateApp, type App } from "@/lib/contracts/apps";

export function AppDetailsCard({ app }: { app: App }): ReactNode {
  const router = useRouter();
  const update = useWrite(updateApp, ({ name }) => {
    toast("Saved");
    if (name !== app.name) router.replace(`/apps/${name}/manage`);
  });
  const localExpiry = app.expires_at ? format(app.expires_at, "yyyy-MM-dd'T'HH:mm") : "";

  function save(form: FormData): void {
    const expiry = readFormText(form, "expiry");
    const body = {
      name: readFormText(form, "name"),
      required_approvals: Number(readFormText(form, "approvals")),
      ...(expiry !== localExpiry && { expires_at: expiry ? new Date(expiry).toISOString() : null }),
    };
    update.mutate({ params: { app: app.name }, body });
  }

  return (
    <FormCard title="Details" label="Save details" progress={update} onSubmit={save}>
      <div className="grid gap-4 md:grid-cols-3">
        <TextField
          label="Name"
          name="name"
          isCode
          required
          defaultValue={app.name}
          hint="Renaming also changes the delivery address."
        />
        <TextField
          label="Expires"
          name="expiry"
          type="datetime-local"
          defaultValue={localExpiry}
          hint="In your time zone. Empty means never."
        />
        <TextField
          label="Approvals needed"
          name="approvals"
          type="number"
          min={1}
          max={10}
          required
          defaultValue={app.required_approvals}
          hint="From different people, for each new request."
        />
      </div>
    </FormCard>
  );
}
