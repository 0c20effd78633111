"use client";

import { useMutation } from "@tanstack/react-query";
import { signIn } from "next-auth/react";
import type { ReactNode } from "react";
import { useForm, type FieldValues, type UseFormRegister, type UseFormRegisterReturn } from "react-hook-form";
import { Button, type Variant } from "@/components/ui/button";
import { ErrorNote } from "@/components/ui/error-note";
import { TextField } from "@/components/ui/field";
import { MIN_PASSWORD_LENGTH } from "@/lib/contracts/common";

type Credentials = { email: string; password: string; tenant: string };

export async function signInWithPassword(credentials: Credentials): Promise<void> {
  const answer = await signIn("credentials", { ...credentials, redirect: false });
  if (!answer?.ok || answer.error) throw new Error(answer?.error ?? "Signing in did not work. Try again.");
}

type AuthFormProps<Values extends FieldValues> = {
  label: string;
  destination: string;
  variant?: Variant;
  onSubmit: (values: Values) => Promise<void>;
  children: (register: UseFormRegister<Values>) => ReactNode;
};

/** A form that ends with being signed in. */
export function AuthForm<Values extends FieldValues>(props: AuthFormProps<Values>): ReactNode {
  const { label, destination, variant = "primary", onSubmit, children } = props;
  const { register, handleSubmit } = useForm<Values>();
  const { mutate, error, isPending, isSuccess } = useMutation({
    mutationFn: onSubmit,
    onSuccess: () => location.replace(destination),
  });
  const submit = handleSubmit((values) => mutate(values));
  return (
    // Posting keeps a password out of the address, should the form be sent before its script has loaded.
    <form method="post" className="space-y-4" onSubmit={(event) => void submit(event)}>
      {children(register)}
      <ErrorNote error={error} />
      <Button type="submit" variant={variant} className="w-full" isBusy={isPending || isSuccess}>
        {label}
      </Button>
    </form>
  );
}

export function NewPasswordField(props: UseFormRegisterReturn & { label: string }): ReactNode {
  const hint = `At least ${MIN_PASSWORD_LENGTH} characters.`;
  return (
    <TextField
      {...props}
      type="password"
      autoComplete="new-password"
      required
      minLength={MIN_PASSWORD_LENGTH}
      hint={hint}
    />
  );
}
