"use client";

import { formatDistanceStrict } from "date-fns";
import type { ReactNode } from "react";
import { useNow } from "@/lib/client/hooks";

export function exactTime(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "long" });
}

/** A relative time, with the exact local time on hover. */
export function Time({ iso }: { iso: string }): ReactNode {
  const now = useNow();
  const isRecent = Math.abs(now - Date.parse(iso)) < 60_000;
  return (
    <time dateTime={iso} title={exactTime(iso)} className="relative whitespace-nowrap">
      {isRecent ? "just now" : formatDistanceStrict(iso, now, { addSuffix: true })}
    </time>
  );
}
