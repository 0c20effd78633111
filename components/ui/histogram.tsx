"use client";

import clsx from "clsx";
import { format } from "date-fns";
import { useState, type PointerEvent, type ReactNode } from "react";
import { plural } from "@/lib/client/wording";

export type Bucket = { start: string; end: string; count: number; failures: number };

type HistogramProps = { buckets: Bucket[]; noun: string; onBrush: (start: string, end: string) => void };

export function shortTime(iso: string): string {
  return format(iso, iso.endsWith(":00.000Z") ? "d MMM, HH:mm" : "d MMM, HH:mm:ss");
}

/** Dragging over the bars is a shortcut for the time fields, which serve the keyboard. */
export function Histogram({ buckets, noun, onBrush }: HistogramProps): ReactNode {
  const [drag, setDrag] = useState<{ from: number; to: number }>();
  const most = Math.max(1, ...buckets.map(({ count }) => count));
  const [low, high] = drag ? [Math.min(drag.from, drag.to), Math.max(drag.from, drag.to)] : [-1, -1];
  const sum = (field: "count" | "failures"): number => buckets.reduce((total, bucket) => total + bucket[field], 0);

  function indexAt({ clientX, currentTarget }: PointerEvent): number {
    const { left, width } = currentTarget.getBoundingClientRect();
    return Math.max(0, Math.min(buckets.length - 1, Math.floor(((clientX - left) / width) * buckets.length)));
  }
  function finish(): void {
    const [first, last] = [buckets[low], buckets[high]];
    setDrag(undefined);
    if (first && last) onBrush(first.start, new Date(Date.parse(last.end) - 1).toISOString());
  }

  return (
    <div>
      <div
        role="img"
        aria-label={`${plural(sum("count"), noun)} over time, of which ${sum("failures")} failed`}
        className="flex h-20 cursor-crosshair touch-pan-y border-b select-none"
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          setDrag({ from: indexAt(event), to: indexAt(event) });
        }}
        onPointerMove={(event) => drag && setDrag({ ...drag, to: indexAt(event) })}
        onPointerUp={finish}
        onPointerCancel={() => setDrag(undefined)}
      >
        {buckets.map(({ start, count, failures }, index) => (
          <div
            key={start}
            title={`${shortTime(start)}: ${plural(count, noun)}, ${failures} failed`}
            className={clsx(
              "flex min-w-0 flex-1 flex-col justify-end sm:px-px",
              index >= low && index <= high ? "bg-accent-soft" : "hover:bg-sunken",
            )}
          >
            {failures > 0 && (
              <div className="min-h-0.5 bg-bad-fill" style={{ height: `${(failures / most) * 100}%` }} />
            )}
            {count > failures && (
              <div className="min-h-0.5 bg-accent-fill" style={{ height: `${((count - failures) / most) * 100}%` }} />
            )}
          </div>
        ))}
      </div>
      <p className="mt-1.5 flex justify-between gap-4 text-xs text-muted">
        <span>{buckets[0] && shortTime(buckets[0].start)}</span>
        <span className="flex items-center gap-1.5">
          <span className="size-2.5 shrink-0 rounded-xs bg-bad-fill" /> Failed{" "}
          <span className="max-sm:hidden">· Drag to narrow the time</span>
        </span>
        <span>{shortTime(buckets.at(-1)?.end ?? new Date(0).toISOString())}</span>
      </p>
    </div>
  );
}
