import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { sentenceCase } from "@/lib/client/wording";

const TITLES: Record<string, string> = {
  "session.started": "Signed in",
  "session.refused": "Sign-in refused",
  "config.created": "App created",
  "change_request.stale": "Change request found stale",
  "change_request.approval_added": "Approval given",
};

export function eventTitle(name: string): string {
  return TITLES[name] ?? sentenceCase(name.replace(".", " "));
}

/** Success is the normal case, and gets no badge. */
export function OutcomeBadge({ outcome }: { outcome: string }): ReactNode {
  return outcome !== "success" && <Badge tone={outcome === "failure" ? "bad" : "warn"}>{sentenceCase(outcome)}</Badge>;
}
