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
import { RiskBadge } from "@/components/diff/risk-list";
import { Badge, type Tone } from "@/components/ui/badge";
import { sentenceCase } from "@/lib/client/wording";
import type { ChangeRequest } from "@/lib/contracts/change-requests";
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

export function RequestBadges({ request }: { request: ChangeRequest }): ReactNode {
  const { status, outdated, risks, approvals, required_approvals: required } = request;
  return (
    <>
      {request.replaced_by ? <Badge>Replaced</Badge> : <StatusBadge status={status} />}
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
