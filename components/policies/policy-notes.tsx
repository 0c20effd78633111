import { Ban, Scale, UserCheck, Zap, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Prose } from "@/components/requests/prose";
import { Badge, Token, type Tone } from "@/components/ui/badge";
import { plural } from "@/lib/client/wording";
import type { Diff } from "@/lib/contracts/configs";
import type { Effect } from "@/lib/domain/policies/policy";

export const EFFECT_LOOKS: Record<Effect, { tone: Tone; icon: LucideIcon; label: string }> = {
  deny: { tone: "bad", icon: Ban, label: "Forbids" },
  review: { tone: "warn", icon: UserCheck, label: "Needs review" },
  auto_approve: { tone: "good", icon: Zap, label: "Approves" },
};

export function EffectBadge({ effect }: { effect: Effect }): ReactNode {
  const { label, ...look } = EFFECT_LOOKS[effect];
  return <Badge {...look}>{label}</Badge>;
}

/** The policies that apply to a change, and what would satisfy each. `children` stand below them. */
export function PolicyNotes({ policies, children }: { policies: Diff["policies"]; children?: ReactNode }): ReactNode {
  if (policies.length === 0) return null;
  return (
    <div className="divide-y overflow-clip rounded-lg border bg-surface">
      <h2 className="flex items-center gap-2 bg-sunken px-4 py-2 font-semibold">
        <Scale className="size-4" /> {plural(policies.length, "policy applies", "policies apply")}
      </h2>
      <ul aria-label="Policies" className="divide-y">
        {policies.map(({ policy, effect, message, remedy }) => (
          <li key={policy} className="space-y-0.5 px-4 py-2.5 wrap-anywhere">
            <div className="flex flex-wrap items-center gap-2">
              <EffectBadge effect={effect} /> <Token>{policy}</Token>
            </div>
            <Prose text={message} />
            <p className="text-xs text-muted">{remedy}</p>
          </li>
        ))}
      </ul>
      {children && <div className="space-y-2 px-4 py-3">{children}</div>}
    </div>
  );
}
