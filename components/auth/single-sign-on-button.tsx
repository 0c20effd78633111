"use client";

import { useMutation } from "@tanstack/react-query";
import { KeyRound } from "lucide-react";
import { signIn } from "next-auth/react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { ErrorNote } from "@/components/ui/error-note";

export function SingleSignOnButton({ destination }: { destination: string }): ReactNode {
  const { mutate, error, isPending } = useMutation({ mutationFn: () => signIn("oidc", { callbackUrl: destination }) });
  return (
    <>
      <ErrorNote error={error} />
      <Button variant="primary" className="w-full" isBusy={isPending} onClick={() => mutate()}>
        <KeyRound /> Continue with single sign-on
      </Button>
    </>
  );
}
