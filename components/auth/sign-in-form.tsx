"use client";

import { useState, type ReactNode } from "react";
import { TextField } from "@/components/ui/field";
import { AuthForm, signInWithPassword } from "./auth-form";

type Values = { email: string; password: string; tenant?: string };

export function SignInForm({ destination, isOnlyWay }: { destination: string; isOnlyWay: boolean }): ReactNode {
  const [needsTenant, setNeedsTenant] = useState(false);

  async function submit({ email, password, tenant = "" }: Values): Promise<void> {
    try {
      await signInWithPassword({ email, password, tenant });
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
      {(register) => (
        <>
          <TextField
            label="Email"
            {...register("email")}
            type="email"
            autoComplete="username"
            required
            autoFocus={isOnlyWay}
          />
          <TextField
            label="Password"
            {...register("password")}
            type="password"
            autoComplete="current-password"
            required
          />
          {needsTenant && <TextField label="Organisation" {...register("tenant")} required autoFocus />}
        </>
      )}
    </AuthForm>
  );
}
