"use client";

import clsx from "clsx";
import { ShieldAlert } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Badge, TONES } from "@/components/ui/badge";
import { Checkbox } from "@/components/ui/field";
import { plural, sentenceCase } from "@/lib/client/wording";
import { isHigh, sortBySeverity, type Risk, type RiskSeverity } from "@/lib/domain/risks/risk";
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

/** `children` stand below the risks. */
export function RiskList({ risks, children }: { risks: Risk[]; children?: ReactNode }): ReactNode {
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
      {children && <div className="border-t px-4 py-2">{children}</div>}
    </div>
  );
}

/** Going ahead with a high risk takes a tick, which holds only for the risks that were shown. Lower ones need none. */
export function useRiskConsent(risks: Risk[] = []): { checkbox: ReactNode; whyNot: string | false } {
  const high = risks.filter(isHigh);
  // A sentence about traffic has counts in it, which move while it is read.
  const shown = JSON.stringify(high.map(({ code, path, message, traffic }) => [code, path, !traffic && message]));
  const [accepted, setAccepted] = useState<string>();
  if (high.length === 0) return { checkbox: null, whyNot: false };
  return {
    checkbox: (
      <Checkbox
        label={high.length === 1 ? "I accept this risk" : `I accept these ${high.length} risks`}
        checked={accepted === shown}
        onChange={({ target }) => setAccepted(target.checked ? shown : undefined)}
      />
    ),
    whyNot: accepted !== shown && "Accept the risks first.",
  };
}
