import type { ReactNode } from "react";

export function Progress({ done, all, children }: { done: number; all: number; children: ReactNode }): ReactNode {
  return (
    <label className="block space-y-1 text-xs text-muted">
      <span>{children}</span>
      <progress
        value={all > 0 ? Math.min(done, all) : undefined}
        max={all || 1}
        className="block h-2 w-full accent-accent-fill"
      />
    </label>
  );
}
