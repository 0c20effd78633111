"use client";

import type { ReactNode } from "react";
import { TextField } from "@/components/ui/field";
import { call } from "@/lib/client/api";
import { completeSetup } from "@/lib/contracts/accounts";
import { AuthForm, NewPasswordField, signInWithPassword } from "./auth-form";

type Values = { tenant: string; name: string; email: string; password: string };

export function SetupForm({ token }: { token: string }): ReactNode {
  async function submit({ name, ...account }: Values): Promise<void> {
    await call(completeSetup, { body: { ...account, token, name } });
    await signInWithPassword(account);
  }
  return (
    <AuthForm label="Create and sign in" destination="/apps" onSubmit={submit}>
      {(register) => (
        <>
          <TextField
            label="Organisation"
            {...register("tenant")}
            autoComplete="organization"
            required
            maxLength={64}
            autoFocus
          />
          <TextField label="Your name" {...register("name")} autoComplete="name" required maxLength={100} />
          <TextField label="Email" {...register("email")} type="email" autoComplete="username" required />
          <NewPasswordField label="Password" {...register("password")} />
        </>
      )}
    </AuthForm>
  );
}
