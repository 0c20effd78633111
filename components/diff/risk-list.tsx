import { ShieldAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { plural, sentenceCase } from "@/lib/client/wording";
import type { Risk } from "@/lib/domain/risks/risk";
import { VisibleText } from "./visible-text";

export function RiskBadge({ count }: { count: number }): ReactNode {
  if (count === 0) return null;
  return (
    <Badge tone="bad" icon={ShieldAlert}>
      {plural(count, "risk")}
    </Badge>
  );
}

export function RiskList({ risks }: { risks: Risk[] }): ReactNode {
  if (risks.length === 0) return null;
  return (
    <div className="overflow-clip rounded-lg border border-bad/30 bg-surface">
      <h2 className="flex items-center gap-2 bg-bad-soft px-4 py-2 font-semibold text-bad">
        <ShieldAlert className="size-4" /> {plural(risks.length, "risk")}
      </h2>
      <ul aria-label="Risks" className="divide-y">
        {risks.map(({ code, path, message }, index) => (
          <li key={index} className="px-4 py-2 wrap-anywhere">
            <p className="font-medium">
              <VisibleText text={message} />
            </p>
            <p className="text-xs leading-5 text-muted">
              {sentenceCase(code)} ·{" "}
              <code>
                <VisibleText text={path} />
              </code>
            </p>
          </li>
        ))}
      </ul>
    </div>
  );
}
