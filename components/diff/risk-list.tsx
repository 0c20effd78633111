import clsx from "clsx";
import { ShieldAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Badge, TONES } from "@/components/ui/badge";
import { plural, sentenceCase } from "@/lib/client/wording";
import { gravestFirst, type Risk, type RiskSeverity } from "@/lib/domain/risks/risk";
import { Sentence } from "./sentence";
import { VisibleText } from "./visible-text";

const SEVERITY_TONES = { high: "bad", medium: "warn", low: "neutral" } as const;

/** `severity` is that of the gravest. */
export function RiskBadge({ count, severity }: { count: number; severity?: RiskSeverity | null }): ReactNode {
  if (!severity) return null;
  return (
    <Badge tone={SEVERITY_TONES[severity]} icon={ShieldAlert}>
      {plural(count, "risk")}, {count > 1 && severity !== "low" && "up to "}
      {severity}
    </Badge>
  );
}

export function RiskList({ risks }: { risks: Risk[] }): ReactNode {
  const sorted = gravestFirst(risks);
  if (!sorted[0]) return null;
  return (
    <div className="overflow-clip rounded-lg border bg-surface">
      <h2
        className={clsx("flex items-center gap-2 px-4 py-2 font-semibold", TONES[SEVERITY_TONES[sorted[0].severity]])}
      >
        <ShieldAlert className="size-4" /> {plural(risks.length, "risk")}
      </h2>
      <ul aria-label="Risks" className="divide-y">
        {sorted.map(({ code, severity, path, message }, index) => (
          <li key={index} className="flex items-start justify-between gap-4 px-4 py-2 wrap-anywhere">
            <div className="min-w-0">
              <p className="font-medium">
                <Sentence text={message} />
              </p>
              <p className="text-xs leading-5 text-muted">
                {sentenceCase(code)} ·{" "}
                <code>
                  <VisibleText text={path} />
                </code>
              </p>
            </div>
            <Badge tone={SEVERITY_TONES[severity]}>{sentenceCase(severity)}</Badge>
          </li>
        ))}
      </ul>
    </div>
  );
}
