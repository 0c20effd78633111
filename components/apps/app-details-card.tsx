"use client";

import { format } from "date-fns";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { Controller, useForm } from "react-hook-form";
import { AppChoice } from "@/components/promotion/app-choice";
import { TextField } from "@/components/ui/field";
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
  const { register, handleSubmit, control } = useForm({
    values: {
      name: app.name,
      environment: app.environment,
      promotes_to: app.promotes_to,
      expiry: localExpiry,
      required_approvals: app.required_approvals,
    },
    resetOptions: { keepDirtyValues: true },
  });
  const save = handleSubmit(({ expiry, ...body }) => {
    const expiresAt = expiry ? new Date(expiry).toISOString() : null;
    update.mutate({
      params: { app: app.name },
      body: expiry === localExpiry ? body : { ...body, expires_at: expiresAt },
    });
  });

  return (
    <FormCard title="Details" label="Save details" progress={update} onSubmit={save}>
      <div className="grid gap-4 md:grid-cols-2 xl:grid-cols-3">
        <TextField
          label="Name"
          {...register("name")}
          isCode
          required
          hint="Renaming also changes the delivery address."
        />
        <TextField
          label="Environment"
          {...register("environment")}
          isCode
          placeholder="production"
          hint="A label for policies and promotion."
        />
        <Controller
          name="promotes_to"
          control={control}
          render={({ field: { value, onChange } }) => (
            <AppChoice
              label="Promotes to"
              hint="The app that its changes go on to."
              besides={app}
              isSameFormat
              emptyLabel="No other app"
              value={value}
              onChange={onChange}
            />
          )}
        />
        <TextField
          label="Expires"
          {...register("expiry")}
          type="datetime-local"
          hint="In your time zone. Empty means never."
        />
        <TextField
          label="Approvals needed"
          {...register("required_approvals", { valueAsNumber: true })}
          type="number"
          min={1}
          max={10}
          required
          hint="From different people, for each new request."
        />
      </div>
    </FormCard>
  );
}
