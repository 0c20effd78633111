"use client";

import { format } from "date-fns";
import type { ReactNode } from "react";
import { plural } from "@/lib/client/wording";
import { Chart } from "./chart";

export type Bucket = { start: string; end: string; count: number; failures: number };

type HistogramProps = { buckets?: Bucket[]; noun: string; onBrush: (start: string, end: string) => void };

export function shortTime(iso: string): string {
  return format(iso, iso.endsWith(":00.000Z") ? "d MMM, HH:mm" : "d MMM, HH:mm:ss");
}

export function Histogram({ buckets, noun, onBrush }: HistogramProps): ReactNode {
  if (!buckets) return <div className="h-36" />;
  const sum = (field: "count" | "failures"): number => buckets.reduce((total, bucket) => total + bucket[field], 0);
  return (
    <div className="relative">
      <Chart
        className="h-36"
        summary={`${plural(sum("count"), noun)} over time, of which ${sum("failures")} failed`}
        labels={buckets.map(({ start }) => shortTime(start))}
        series={[
          { name: "Succeeded", color: "accent-fill", values: buckets.map(({ count, failures }) => count - failures) },
          { name: "Failed", color: "bad-fill", values: buckets.map(({ failures }) => failures) },
        ]}
        onSelect={(first, last) => {
          const [start, end] = [buckets[first]?.start, buckets[last]?.end];
          if (start && end) onBrush(start, new Date(Date.parse(end) - 1).toISOString());
        }}
      />
      <p className="absolute right-0 bottom-0 text-xs text-muted max-sm:hidden">Drag to narrow the time</p>
    </div>
  );
}
