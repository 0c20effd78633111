"use client";

import type { ReactNode, SyntheticEvent } from "react";
import { Button } from "./button";
import { Card } from "./card";
import { ErrorNote, type Failure } from "./error-note";

type FormCardProps = {
  title: string;
  description?: ReactNode;
  label: string;
  progress: { isPending: boolean; error: Failure | null };
  onSubmit: (event: SyntheticEvent) => unknown;
  children: ReactNode;
};

/** A card of settings with its own button. */
export function FormCard({ title, description, label, progress, onSubmit, children }: FormCardProps): ReactNode {
  return (
    <Card title={title} description={description}>
      <form method="post" className="space-y-4" onSubmit={onSubmit}>
        {children}
        <ErrorNote error={progress.error} />
        <Button type="submit" isBusy={progress.isPending}>
          {label}
        </Button>
      </form>
    </Card>
  );
}
