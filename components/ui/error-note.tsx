import type { ReactNode } from "react";
import { Callout } from "./callout";

export type Failure = { message: string; code?: string; requestId?: string };

export function ErrorNote({ error }: { error: Failure | null | undefined }): ReactNode {
  if (!error) return null;
  return (
    <Callout tone="bad" title={error.message}>
      {error.code === "internal" && <p className="font-mono text-xs">Request id: {error.requestId}</p>}
    </Callout>
  );
}
