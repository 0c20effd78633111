"use client";

import type { ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { Checkbox, SelectField, TextField } from "@/components/ui/field";
import { FormCard } from "@/components/ui/form-card";
import { toast } from "@/components/ui/toast";
import { useWrite } from "@/lib/client/queries";
import { updateApp, type App } from "@/lib/contracts/apps";
import type { RolloutSettings } from "@/lib/domain/delivery/rollout";

const USUAL: RolloutSettings = { first: 1, batch: 1, bake_seconds: 60, on_failure: "halt" };

const ON_FAILURE_OPTIONS = [
  { value: "halt", label: "Halt" },
  { value: "roll_back", label: "Roll back" },
];

export function RolloutSettingsCard({ app }: { app: App }): ReactNode {
  const update = useWrite(updateApp, () => toast("Rollout saved"));
  const { register, handleSubmit, control } = useForm({
    values: { isOn: app.rollout !== null, ...(app.rollout ?? USUAL) },
    resetOptions: { keepDirtyValues: true },
  });
  const isOn = useWatch({ control, name: "isOn" });
  const save = handleSubmit(({ isOn: isWanted, ...rollout }) =>
    update.mutate({ params: { app: app.name }, body: { rollout: isWanted ? rollout : null } }),
  );
  const whole = { type: "number", required: true };
  return (
    <FormCard title="Staged rollout" label="Save rollout" progress={update} onSubmit={save}>
      <Checkbox
        label="Give a new version to a few gateways at a time"
        hint={
          !isOn && app.stable_version !== null
            ? `Saving this gives v${app.live_version} to every gateway at once.`
            : "A rollback always goes to all of them at once."
        }
        {...register("isOn")}
      />
      {isOn && (
        <div className="grid gap-4 sm:grid-cols-2 xl:grid-cols-4">
          <TextField label="Gateways at first" {...whole} min={1} {...register("first", { valueAsNumber: true })} />
          <TextField
            label="Gateways in each later batch"
            {...whole}
            min={1}
            {...register("batch", { valueAsNumber: true })}
          />
          <TextField
            label="Seconds to bake"
            hint="How long a batch has to stay healthy."
            {...whole}
            min={0}
            {...register("bake_seconds", { valueAsNumber: true })}
          />
          <SelectField label="On a failure" options={ON_FAILURE_OPTIONS} {...register("on_failure")} />
        </div>
      )}
    </FormCard>
  );
}
