import { CircleDot } from "lucide-react";
import type { ReactNode } from "react";
import { LifecycleBadge } from "@/components/apps/app-badges";
import { OverrideBadge } from "@/components/policies/version-policies";
import { Badge, Token } from "@/components/ui/badge";
import { ExactTime } from "@/components/ui/time";
import { actorName } from "@/lib/client/wording";
import type { Version } from "@/lib/contracts/configs";
import type { Operation } from "@/lib/domain/formats/operation";

export const OPERATION_TITLES: Record<Operation, string> = {
  create: "Created the app",
  update_config: "Updated the config",
  set_tags: "Changed the tags",
  jwt_auth_settings: "Changed JWT authentication",
  update_custom_category: "Changed custom categories",
  prompt_store_create: "Added to the prompt store",
  prompt_store_delete: "Removed from the prompt store",
  rollback: "Rolled back",
  undo: "Undid a version",
};

export function versionTitle({ message, operation, restored_version: restored }: Version): string {
  if (restored !== null) return `Rolled back to v${restored}${message ? `: ${message}` : ""}`;
  return message ?? OPERATION_TITLES[operation];
}

export function VersionBadges({ version, liveVersion }: { version: Version; liveVersion: number }): ReactNode {
  return (
    <>
      {version.number === liveVersion ? (
        <Badge tone="good" icon={CircleDot}>
          Live
        </Badge>
      ) : (
        <LifecycleBadge status={version.status} />
      )}
      {version.override_reason !== null && <OverrideBadge />}
    </>
  );
}

type BylineProps = { version: Version };

/** What kind of change it was, who made it and when. */
export function Byline({
  version: { operation, actor, requested_by: requester, created_at: createdAt },
}: BylineProps): ReactNode {
  return (
    <>
      <Token>{operation}</Token> {requester ? `requested by ${actorName(requester)}, approved by` : "by"}{" "}
      {actorName(actor)} on <ExactTime iso={createdAt} />
    </>
  );
}
