"use client";

import { Pencil } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import type { App } from "@/lib/contracts/apps";

/** The value of `?form=` that lists the forms. */
export const CHOOSE_FORM = "choose";

export const nameChangeAction = ({ actions }: App): string =>
  actions.edit.allowed ? "Make a change" : "Request a change";

export function ChangeButton({ app }: { app: App }): ReactNode {
  const router = useRouter();
  const { edit, request } = app.actions;
  return (
    <Button
      variant="primary"
      whyDisabled={!edit.allowed && request.reason}
      onClick={() => router.push(`/apps/${app.name}?form=${CHOOSE_FORM}`, { scroll: false })}
    >
      <Pencil /> {nameChangeAction(app)}
    </Button>
  );
}
