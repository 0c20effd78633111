"use client";

import clsx from "clsx";
import { CircleAlert, TriangleAlert } from "lucide-react";
import { useState, type ReactNode } from "react";
import { TONES } from "@/components/ui/badge";
import { Checkbox } from "@/components/ui/field";
import { plural } from "@/lib/client/wording";
import { isNewError, type Finding } from "@/lib/domain/findings/finding";
import { Remark } from "./remark";

function Findings({ label, findings }: { label: string; findings: Finding[] }): ReactNode {
  return (
    <ul aria-label={label} className="divide-y">
      {findings.map(({ line, ...rest }, index) => (
        <Remark key={index} {...rest} lead={`Line ${line}`} tone={rest.severity === "error" ? "bad" : "warn"} />
      ))}
    </ul>
  );
}

/** What a change brings comes first, with `children` below it. What was there before is folded away. */
export function FindingList({ findings, children }: { findings: Finding[]; children?: ReactNode }): ReactNode {
  const [fresh, old] = [findings.filter((finding) => finding.new), findings.filter((finding) => !finding.new)];
  if (findings.length === 0) return null;
  const [tone, Icon] = fresh.some(isNewError) ? [TONES.bad, CircleAlert] : [TONES.warn, TriangleAlert];
  return (
    <div className="divide-y overflow-clip rounded-lg border bg-surface">
      {fresh.length > 0 && (
        <div>
          <h2 className={clsx("flex items-center gap-2 px-4 py-2 font-semibold", tone)}>
            <Icon className="size-4" /> {plural(fresh.length, "new finding")}
          </h2>
          <Findings label="Findings" findings={fresh} />
        </div>
      )}
      {children && <div className="px-4 py-2">{children}</div>}
      {old.length > 0 && (
        <details>
          <summary className="cursor-pointer px-4 py-2 text-muted -outline-offset-2">
            {plural(old.length, "finding")} from before this change
          </summary>
          <Findings label="Earlier findings" findings={old} />
        </details>
      )}
    </div>
  );
}

type Consent = { checkbox: ReactNode; whyNot: string | false };

/** Going ahead with a new error takes a tick, which holds only for the errors that were shown. */
export function useErrorConsent(findings: Finding[] = [], verb: string): Consent {
  const errors = findings.filter(isNewError);
  const shown = JSON.stringify(errors.map(({ path, message }) => [path, message]));
  const [accepted, setAccepted] = useState<string>();
  if (errors.length === 0) return { checkbox: null, whyNot: false };
  const these = errors.length === 1 ? "this error" : `these ${errors.length} errors`;
  return {
    checkbox: (
      <Checkbox
        label={`${verb} despite ${these}`}
        checked={accepted === shown}
        onChange={({ target }) => setAccepted(target.checked ? shown : undefined)}
      />
    ),
    whyNot: accepted !== shown && `Mend or accept ${errors.length === 1 ? "the error" : "the errors"} first.`,
  };
}
