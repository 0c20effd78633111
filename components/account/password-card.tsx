"use client";

import type { ReactNode } from "react";
import { useForm } from "react-hook-form";
import { NewPasswordField } from "@/components/auth/auth-form";
import { TextField } from "@/components/ui/field";
import { FormCard } from "@/components/ui/form-card";
import { toast } from "@/components/ui/toast";
import { useWrite } from "@/lib/client/queries";
import { changePassword } from "@/lib/contracts/accounts";

export function PasswordCard(): ReactNode {
  const { register, handleSubmit, reset, formState } = useForm({
    defaultValues: { current: "", password: "", again: "" },
  });
  const change = useWrite(changePassword, () => toast("Password changed"));
  return (
    <FormCard
      title="Password"
      description="Changing it ends your other sessions and all your personal tokens."
      label="Change password"
      progress={change}
      onSubmit={handleSubmit(({ current, password }) =>
        change.mutate({ body: { current_password: current, new_password: password } }, { onSuccess: () => reset() }),
      )}
    >
      <div className="grid gap-4 sm:grid-cols-3">
        <TextField
          label="Current password"
          {...register("current")}
          type="password"
          autoComplete="current-password"
          required
        />
        <NewPasswordField label="New password" {...register("password")} />
        <TextField
          label="Once more"
          {...register("again", { validate: (again, { password }) => again === password || "The two differ." })}
          type="password"
          autoComplete="new-password"
          required
          error={formState.errors.again?.message}
        />
      </div>
    </FormCard>
  );
}
