"use client";

import clsx from "clsx";
import dynamic from "next/dynamic";
import { useState, type PointerEvent, type ReactNode } from "react";
import type { BarsProps } from "./bar-chart";

// Only pages with a chart load recharts. The server renders none of it, as the policy refuses style attributes.
const Bars = dynamic(() => import("./bar-chart"), { ssr: false });

type ChartProps = Omit<BarsProps, "selection"> & {
  /** What a screen reader says instead of the picture. */
  summary: string;
  className: string;
  /** Gets the bars that were clicked or dragged over. It is a shortcut for fields, which serve the keyboard. */
  onSelect?: (first: number, last: number) => void;
};

export function Chart({ summary, className, onSelect, ...bars }: ChartProps): ReactNode {
  const [drag, setDrag] = useState<{ from: number; to: number }>();
  const selection = drag && { first: Math.min(drag.from, drag.to), last: Math.max(drag.from, drag.to) };

  // Recharts' own events end at the chart's edge, and a drag often does not.
  function findBar({ clientX, currentTarget }: PointerEvent): number {
    const { left, width } = currentTarget.getBoundingClientRect();
    return Math.max(0, Math.min(bars.labels.length - 1, Math.floor(((clientX - left) / width) * bars.labels.length)));
  }
  return (
    <div
      role="img"
      aria-label={summary}
      className={clsx("touch-pan-y text-xs select-none **:outline-none", onSelect && "**:cursor-crosshair!", className)}
      onPointerDown={(event) => {
        if (!onSelect || event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        setDrag({ from: findBar(event), to: findBar(event) });
      }}
      onPointerMove={(event) => drag && setDrag({ ...drag, to: findBar(event) })}
      onPointerUp={() => selection && onSelect?.(selection.first, selection.last)}
      onLostPointerCapture={() => setDrag(undefined)}
    >
      <Bars {...bars} selection={selection} />
    </div>
  );
}
