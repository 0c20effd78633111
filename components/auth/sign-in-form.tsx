"use client";

import { useState, type ReactNode } from "react";
import { TextField, readFormText } from "@/components/ui/field";
import { AuthForm, signInWithPassword } from "./auth-form";

export function SignInForm({ destination, isOnlyWay }: { destination: string; isOnlyWay: boolean }): ReactNode {
  const [needsTenant, setNeedsTenant] = useState(false);

  async function submit(form: FormData): Promise<void> {
    try {
      await signInWithPassword({
        email: readFormText(form, "email"),
        password: readFormText(form, "password"),
        tenant: readFormText(form, "tenant"),
      });
    } catch (error) {
      if (!(error instanceof Error) || error.message !== "TenantNeeded") throw error;
      setNeedsTenant(true);
      throw new Error("You belong to several organisations. Enter the name of the one to sign in to.", {
        cause: error,
      });
    }
  }

  return (
    <AuthForm label="Sign in" destination={destination} variant={isOnlyWay ? "primary" : "secondary"} onSubmit={submit}>
      <TextField label="Email" name="email" type="email" autoComplete="username" required autoFocus={isOnlyWay} />
      <TextField label="Password" name="password" type="password" autoComplete="current-password" required />
      {needsTenant && <TextField label="Organisation" name="tenant" required autoFocus />}
    </AuthForm>
  );
}
