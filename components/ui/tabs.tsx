"use client";

import clsx from "clsx";
import Link from "next/link";
import type { ReactNode } from "react";

export type Tab = { label: string; href: string; isCurrent: boolean; count?: number };

type TabsProps = { label: string; tabs: Tab[]; className?: string };

/** Tabs are links, so that each has an address. */
export function Tabs({ label, tabs, className = "border-b" }: TabsProps): ReactNode {
  return (
    <nav aria-label={label} className={clsx("flex gap-x-5 overflow-x-auto", className)}>
      {tabs.map(({ label: name, href, isCurrent, count }) => (
        <Link
          key={href}
          href={href}
          aria-current={isCurrent ? "page" : undefined}
          className={clsx(
            "flex min-h-10 shrink-0 items-center gap-1.5 border-b-2 pt-0.5 font-medium -outline-offset-2",
            isCurrent ? "border-accent" : "border-transparent text-muted hover:text-ink",
          )}
        >
          {name}
          {count ? (
            <span className="rounded-full bg-accent-soft px-1.5 text-xs leading-5 text-accent tabular-nums">
              {count}
            </span>
          ) : null}
        </Link>
      ))}
    </nav>
  );
}

type Choice<Value> = { value: Value; label: string; count?: number };

type SegmentsProps<Value> = { label: string; choices: Choice<Value>[]; value: Value; onChange: (value: Value) => void };

/** One of a few choices that change what the page shows. */
export function Segments<Value extends string>({ label, choices, value, onChange }: SegmentsProps<Value>): ReactNode {
  return (
    <div
      role="group"
      aria-label={label}
      className="inline-flex max-w-full flex-wrap gap-0.5 rounded-lg border bg-sunken p-0.5"
    >
      {choices.map((choice) => (
        <button
          key={choice.value}
          type="button"
          aria-pressed={choice.value === value}
          onClick={() => onChange(choice.value)}
          className="flex h-6.5 items-center gap-1.5 rounded-md px-2.5 text-xs font-medium text-muted hover:text-ink aria-pressed:bg-surface aria-pressed:text-ink aria-pressed:ring-1 aria-pressed:ring-edge"
        >
          {choice.label}
          {choice.count !== undefined && <span className="text-muted tabular-nums">{choice.count}</span>}
        </button>
      ))}
    </div>
  );
}
