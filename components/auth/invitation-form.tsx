"use client";

import type { ReactNode } from "react";
import { TextField } from "@/components/ui/field";
import { call } from "@/lib/client/api";
import { acceptInvitation } from "@/lib/contracts/accounts";
import { AuthForm, NewPasswordField, signInWithPassword } from "./auth-form";

export function InvitationForm({ token, email }: { token: string; email: string }): ReactNode {
  async function submit({ password }: { password: string }): Promise<void> {
    await signInWithPassword({ ...(await call(acceptInvitation, { body: { token, password } })), password });
  }
  return (
    <AuthForm label="Set password and sign in" destination="/" onSubmit={submit}>
      {(register) => (
        <>
          <TextField label="Email" name="email" value={email} autoComplete="username" readOnly />
          <NewPasswordField label="Password" {...register("password")} />
        </>
      )}
    </AuthForm>
  );
}
