"use client";

import { useState, type ReactNode } from "react";
import { NewPasswordField } from "@/components/auth/auth-form";
import { TextField, readFormText } from "@/components/ui/field";
import { FormCard } from "@/components/ui/form-card";
import { toast } from "@/components/ui/toast";
import { useWrite } from "@/lib/client/queries";
import { changePassword } from "@/lib/contracts/accounts";

export function PasswordCard(): ReactNode {
  const [mismatch, setMismatch] = useState<string>();
  const change = useWrite(changePassword, () => toast("Password changed"));
  return (
    <FormCard
      title="Password"
      description="Changing it ends your other sessions and all your personal tokens."
      label="Change password"
      progress={change}
      onSubmit={(data, form) => {
        const differs = readFormText(data, "password") !== readFormText(data, "again");
        setMismatch(differs ? "The two differ." : undefined);
        if (differs) return;
        change.mutate(
          { body: { current_password: readFormText(data, "current"), new_password: readFormText(data, "password") } },
          { onSuccess: () => form.reset() },
        );
      }}
    >
      <div className="grid gap-4 sm:grid-cols-3">
        <TextField label="Current password" name="current" type="password" autoComplete="current-password" required />
        <NewPasswordField label="New password" />
        <TextField
          label="Once more"
          name="again"
          type="password"
          autoComplete="new-password"
          required
          error={mismatch}
        />
      </div>
    </FormCard>
  );
}
