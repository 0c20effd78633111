import { Ban, CalendarX, Pause, ServerCrash, TrendingUp } from "lucide-react";
import type { ReactNode } from "react";
import { percent } from "@/components/logs/figures";
import { Badge } from "@/components/ui/badge";
import { plural, sentenceCase } from "@/lib/client/wording";
import type { App } from "@/lib/contracts/apps";
import type { VersionTroubles } from "@/lib/contracts/common";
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

/** `subject` names the version, where the badges stand beside something else. */
export function TroubleBadges({ troubles, subject }: { troubles: VersionTroubles; subject?: string }): ReactNode {
  const { failed_gateways: failed, raised_errors: rates } = troubles;
  const say = (text: string): string => (subject ? `${subject} ${text}` : sentenceCase(text));
  return (
    <>
      {failed > 0 && (
        <Badge tone="bad" icon={ServerCrash}>
          {say(`failed at ${plural(failed, "gateway")}`)}
        </Badge>
      )}
      {rates && (
        <Badge tone="bad" icon={TrendingUp}>
          {say(`raised errors from ${percent(rates.before)} to ${percent(rates.after)}`)}
        </Badge>
      )}
    </>
  );
}

export function AppBadges({ app }: { app: App }): ReactNode {
  return (
    <>
      <Badge>{FORMAT_LABELS[app.format]}</Badge>
      {app.environment && <Badge tone="accent">{app.environment}</Badge>}
      <LifecycleBadge status={app.status} />
      {app.status === "active" && app.expired && (
        <Badge tone="warn" icon={CalendarX}>
          Expired
        </Badge>
      )}
    </>
  );
}
