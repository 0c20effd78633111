import { Ban, CalendarX, Pause } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import type { App } from "@/lib/contracts/apps";
import { FORMAT_LABELS } from "@/lib/domain/formats/names";
import type { LifecycleStatus } from "@/lib/domain/lifecycle";

/** Being active is the normal case, and gets no badge. */
export function LifecycleBadge({ status }: { status: LifecycleStatus }): ReactNode {
  if (status === "active") return null;
  return status === "revoked" ? (
    <Badge tone="bad" icon={Ban}>
      Revoked
    </Badge>
  ) : (
    <Badge tone="warn" icon={Pause}>
      Inactive
    </Badge>
  );
}

export function AppBadges({ app }: { app: App }): ReactNode {
  return (
    <>
      <Badge>{FORMAT_LABELS[app.format]}</Badge>
      <LifecycleBadge status={app.status} />
      {app.status === "active" && app.expired && (
        <Badge tone="warn" icon={CalendarX}>
          Expired
        </Badge>
      )}
    </>
  );
}
