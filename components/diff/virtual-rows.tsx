"use client";

import { useVirtualizer } from "@tanstack/react-virtual";
import { useRef, type ReactNode } from "react";

const LINE_HEIGHT = 20;

type VirtualRowsProps = { label: string; count: number; renderRow: (index: number) => ReactNode };

/** A scrolling region that draws only the rows in view. */
export function VirtualRows({ label, count, renderRow }: VirtualRowsProps): ReactNode {
  const region = useRef<HTMLDivElement>(null);
  // eslint-disable-next-line react-hooks/incompatible-library -- It only says that React Compiler, which is not used, would skip this.
  const virtualizer = useVirtualizer({
    count,
    getScrollElement: () => region.current,
    estimateSize: () => LINE_HEIGHT,
    overscan: 20,
  });
  return (
    <div
      ref={region}
      role="region"
      aria-label={label}
      tabIndex={0}
      className="h-[70vh] overflow-y-auto -outline-offset-2"
    >
      <div className="relative" style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start }) => (
          <div
            key={index}
            data-index={index}
            ref={virtualizer.measureElement}
            className="absolute inset-x-0"
            style={{ top: start }}
          >
            {renderRow(index)}
          </div>
        ))}
      </div>
    </div>
  );
}
