import clsx from "clsx";
import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

export const TONES = {
  neutral: "bg-sunken text-muted",
  accent: "bg-accent-soft text-accent",
  good: "bg-good-soft text-good",
  warn: "bg-warn-soft text-warn",
  bad: "bg-bad-soft text-bad",
};

export type Tone = keyof typeof TONES;

type BadgeProps = { tone?: Tone; icon?: LucideIcon; children: ReactNode };

export function Badge({ tone = "neutral", icon: Icon, children }: BadgeProps): ReactNode {
  return (
    <span
      className={clsx(
        "inline-flex h-5 max-w-full shrink-0 items-center gap-1 rounded-full px-2 font-sans text-xs font-medium",
        TONES[tone],
      )}
    >
      {Icon && <Icon className="size-3 shrink-0" />}
      <span className="truncate">{children}</span>
    </span>
  );
}

/** A name from a file: a section, an operation or a scope. */
export function Token({ children }: { children: ReactNode }): ReactNode {
  return <code className="rounded bg-sunken px-1.5 py-0.5 text-xs wrap-anywhere text-muted">{children}</code>;
}

const MAX_TOKENS = 4;

export function Tokens({ names }: { names: string[] }): ReactNode {
  return (
    <span className="inline-flex flex-wrap items-center gap-1">
      {names.slice(0, MAX_TOKENS).map((name) => (
        <Token key={name}>{name}</Token>
      ))}
      {names.length > MAX_TOKENS && <span className="text-xs text-muted">and {names.length - MAX_TOKENS} more</span>}
    </span>
  );
}
