import clsx from "clsx";
import { ShieldAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Badge, TONES } from "@/components/ui/badge";
import { plural, sentenceCase } from "@/lib/client/wording";
import { sortBySeverity, type Risk, type RiskSeverity } from "@/lib/domain/risks/risk";
import { Remark } from "./remark";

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
  const sorted = sortBySeverity(risks);
  if (!sorted[0]) return null;
  return (
    <div className="overflow-clip rounded-lg border bg-surface">
      <h2
        className={clsx("flex items-center gap-2 px-4 py-2 font-semibold", TONES[SEVERITY_TONES[sorted[0].severity]])}
      >
        <ShieldAlert className="size-4" /> {plural(risks.length, "risk")}
      </h2>
      <ul aria-label="Risks" className="divide-y">
        {sorted.map((risk, index) => (
          <Remark key={index} {...risk} lead={sentenceCase(risk.code)} tone={SEVERITY_TONES[risk.severity]} isStrong />
        ))}
      </ul>
    </div>
  );
}
