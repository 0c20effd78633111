import {
  CalendarClock,
  Check,
  CircleAlert,
  Clock,
  FileDiff,
  GitCommitHorizontal,
  Hourglass,
  TriangleAlert,
  Undo2,
  X,
  type LucideIcon,
} from "lucide-react";
import type { ReactNode } from "react";
import { TroubleBadges } from "@/components/apps/app-badges";
import { RiskBadge } from "@/components/diff/risk-list";
import { Badge, type Tone } from "@/components/ui/badge";
import { sentenceCase } from "@/lib/client/wording";
import type { ChangeRequest } from "@/lib/contracts/change-requests";
import type { Answer } from "@/lib/contracts/endpoints";
import type { ActivityStatus } from "@/lib/domain/requests";
import { sortBySeverity } from "@/lib/domain/risks/risk";

export const STATUS_LOOKS: Record<ActivityStatus, { tone: Tone; icon: LucideIcon }> = {
  applied: { tone: "neutral", icon: GitCommitHorizontal },
  pending: { tone: "accent", icon: Clock },
  scheduled: { tone: "accent", icon: CalendarClock },
  approved: { tone: "good", icon: Check },
  rejected: { tone: "bad", icon: X },
  failed: { tone: "bad", icon: CircleAlert },
  stale: { tone: "warn", icon: Hourglass },
  withdrawn: { tone: "neutral", icon: Undo2 },
};

type StatusBadgeProps = { status: ActivityStatus; label?: string };

export function StatusBadge({ status, label = sentenceCase(status) }: StatusBadgeProps): ReactNode {
  return <Badge {...STATUS_LOOKS[status]}>{label}</Badge>;
}

type Setbacks = Pick<Answer<"listRequests">["items"][number], "taken_back" | "failed_gateways">;

/** A green badge would hide that an approved change is not in effect. */
function StandingBadges({ status, setbacks }: { status: ActivityStatus; setbacks?: Setbacks }): ReactNode {
  if (!setbacks?.taken_back && !setbacks?.failed_gateways) return <StatusBadge status={status} />;
  const { taken_back: takenBack, failed_gateways: failed } = setbacks;
  return (
    <>
      {takenBack ? (
        <Badge tone="warn" icon={Undo2}>
          {takenBack.operation === "undo" ? "Undone" : "Rolled back"} in v{takenBack.version}
        </Badge>
      ) : (
        <Badge icon={Check}>Approved</Badge>
      )}
      <TroubleBadges troubles={{ failed_gateways: failed, raised_errors: null }} />
    </>
  );
}

export function RequestBadges({ request, setbacks }: { request: ChangeRequest; setbacks?: Setbacks }): ReactNode {
  const { status, outdated, risks, approvals, required_approvals: required } = request;
  return (
    <>
      {request.replaced_by ? <Badge>Replaced</Badge> : <StandingBadges status={status} setbacks={setbacks} />}
      {request.waiting_on === "requester" && (
        <Badge tone="warn" icon={FileDiff}>
          Changes requested
        </Badge>
      )}
      <RiskBadge count={risks.length} severity={sortBySeverity(risks)[0]?.severity} />
      {outdated && (
        <Badge tone="warn" icon={TriangleAlert}>
          Outdated
        </Badge>
      )}
      {request.revert?.problem && <Badge tone="bad">Not undone</Badge>}
      {request.revert_at && !request.revert?.problem && <Badge>Temporary</Badge>}
      {status === "pending" && required > 1 && <Badge>{`${approvals.length} of ${required} approvals`}</Badge>}
    </>
  );
}
