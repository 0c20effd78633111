import clsx from "clsx";
import { CircleAlert, CircleCheck, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { TONES, type Tone } from "./badge";

const ICONS = { neutral: Info, accent: Info, good: CircleCheck, warn: TriangleAlert, bad: CircleAlert };

type CalloutProps = { tone?: Tone; title?: ReactNode; children?: ReactNode; actions?: ReactNode };

export function Callout({ tone = "neutral", title, children, actions }: CalloutProps): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div
      role={tone === "bad" ? "alert" : "status"}
      className={clsx("flex gap-2.5 rounded-lg border border-current/15 px-3.5 py-3", TONES[tone])}
    >
      <Icon className="mt-0.5 size-4 shrink-0" />
      <div className="min-w-0 flex-1 space-y-1 wrap-anywhere">
        {title && <p className="font-medium">{title}</p>}
        {children && <div className="space-y-1.5 text-ink">{children}</div>}
        {actions && <div className="flex flex-wrap gap-2 pt-1.5 text-ink">{actions}</div>}
      </div>
    </div>
  );
}
