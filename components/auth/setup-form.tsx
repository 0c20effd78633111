"use client";

import type { ReactNode } from "react";
import { TextField, readFormText } from "@/components/ui/field";
import { call } from "@/lib/client/api";
import { completeSetup } from "@/lib/contracts/accounts";
import { AuthForm, NewPasswordField, signInWithPassword } from "./auth-form";

export function SetupForm({ token }: { token: string }): ReactNode {
  async function submit(form: FormData): Promise<void> {
    const account = {
      tenant: readFormText(form, "tenant"),
      email: readFormText(form, "email"),
      password: readFormText(form, "password"),
    };
    await call(completeSetup, { body: { ...account, token, name: readFormText(form, "name") } });
    await signInWithPassword(account);
  }
  return (
    <AuthForm label="Create and sign in" destination="/apps" onSubmit={submit}>
      <TextField label="Organisation" name="tenant" autoComplete="organization" required maxLength={64} autoFocus />
      <TextField label="Your name" name="name" autoComplete="name" required maxLength={100} />
      <TextField label="Email" name="email" type="email" autoComplete="username" required />
      <NewPasswordField />
    </AuthForm>
  );
}
