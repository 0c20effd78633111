"use client";

import { format, formatDistanceStrict } from "date-fns";
import type { ReactNode } from "react";
import { useNow } from "@/lib/client/hooks";

/** The console's one way to write a time, in the viewer's zone. Charts shorten it. */
export function exactTime(iso: string): string {
  return format(iso, "d MMM yyyy, HH:mm:ss O").replace(/GMT\+0$/, "UTC");
}

function useAge(iso: string): string {
  const now = useNow();
  return Math.abs(now - Date.parse(iso)) < 60_000 ? "just now" : formatDistanceStrict(iso, now, { addSuffix: true });
}

/** For records, where the moment matters more than how long ago it was, which shows on hover. */
export function ExactTime({ iso }: { iso: string }): ReactNode {
  return (
    <time dateTime={iso} title={useAge(iso)} className="relative whitespace-nowrap tabular-nums">
      {exactTime(iso)}
    </time>
  );
}

/** A relative time, with the exact local time on hover. */
export function Time({ iso }: { iso: string }): ReactNode {
  return (
    <time dateTime={iso} title={exactTime(iso)} className="relative whitespace-nowrap">
      {useAge(iso)}
    </time>
  );
}
