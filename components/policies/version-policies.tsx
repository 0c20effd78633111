import { ShieldOff } from "lucide-react";
import type { ReactNode } from "react";
import { Prose } from "@/components/requests/prose";
import { Badge } from "@/components/ui/badge";
import { Callout } from "@/components/ui/callout";
import { actorName, listed } from "@/lib/client/wording";
import type { Version } from "@/lib/contracts/configs";

export function OverrideBadge(): ReactNode {
  return (
    <Badge tone="bad" icon={ShieldOff}>
      Policy overridden
    </Badge>
  );
}

export function OverrideNote({
  version: { actor, policies, override_reason: reason },
}: {
  version: Version;
}): ReactNode {
  if (reason === null) return null;
  const names = policies?.matched.map(({ policy }) => policy) ?? [];
  return (
    <Callout tone="warn" title={`${actorName(actor)} overrode ${listed(names)}, with this reason`}>
      <Prose text={reason} />
    </Callout>
  );
}

export function JudgedBy({ version: { policies } }: { version: Version }): ReactNode {
  if (!policies) return null;
  const matched = policies.matched.map(({ policy }) => policy);
  return (
    <p className="text-xs wrap-anywhere text-muted">
      Judged by {listed(policies.judged)}.{" "}
      {matched.length > 0 ? `Of these, ${listed(matched)} applied.` : "None applied."}
    </p>
  );
}
