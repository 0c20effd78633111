import type { ReactNode } from "react";

/** Names and values, side by side. A fact without a value is left out. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="grid grid-cols-[7rem_1fr] gap-x-4 gap-y-1.5 text-xs leading-5">
      {Object.entries(facts).map(
        ([name, value]) =>
          (Boolean(value) || value === 0) && (
            <div key={name} className="contents">
              <dt className="text-muted">{name}</dt>
              <dd className="min-w-0 wrap-anywhere">{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

/** A string is taken to be JSON already. */
export function JsonBlock({ label, value, isOpen }: { label: string; value: unknown; isOpen?: boolean }): ReactNode {
  return (
    <details open={isOpen} className="rounded-md border">
      <summary className="px-3 py-1.5 text-xs font-medium">{label}</summary>
      <pre className="border-t bg-sunken px-3 py-2 text-xs wrap-anywhere whitespace-pre-wrap">
        {typeof value === "string" ? value : JSON.stringify(value, null, 2)}
      </pre>
    </details>
  );
}
