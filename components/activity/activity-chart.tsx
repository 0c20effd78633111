"use client";

import { eachDayOfInterval, format } from "date-fns";
import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { Loaded } from "@/components/ui/states";
import type { Input } from "@/lib/client/api";
import { REFRESH_MS, useRead } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { countActivity } from "@/lib/contracts/activity";
import type { ResponseOf } from "@/lib/contracts/endpoint";

type Day = { date: Date; config: number; change_request: number };
type ChartProps = { query: Input<typeof countActivity>["query"]; start: Date; end: Date; onDay: (day: Date) => void };

/** Days are the viewer's own, which is why the server counts in quarters of an hour. */
function fillDays({ buckets }: ResponseOf<typeof countActivity>, start: Date, end: Date): Day[] {
  const days = new Map(
    eachDayOfInterval({ start, end }).map((date) => [date.toDateString(), { date, config: 0, change_request: 0 }]),
  );
  for (const bucket of buckets) {
    const day = days.get(new Date(bucket.start).toDateString());
    if (day) day[bucket.stream] += bucket.count;
  }
  return [...days.values()];
}

function Bars({ days, onDay }: { days: Day[]; onDay: ChartProps["onDay"] }): ReactNode {
  const most = Math.max(1, ...days.map((day) => day.config + day.change_request));
  const summary = `${plural(
    days.reduce((sum, day) => sum + day.config, 0),
    "version",
  )} and ${plural(
    days.reduce((sum, day) => sum + day.change_request, 0),
    "request event",
  )}`;
  return (
    // Clicking a day is a shortcut for the date fields, which serve the keyboard.
    <div
      role="img"
      aria-label={`${summary} over ${plural(days.length, "day")}`}
      className="flex h-20 gap-px border-b sm:gap-1"
    >
      {days.map(({ date, config, change_request: requests }) => (
        <div
          key={date.getTime()}
          title={`${format(date, "EEE d MMM")}: ${plural(config, "version")}, ${plural(requests, "request event")}`}
          onClick={() => onDay(date)}
          className="mx-auto flex max-w-16 flex-1 cursor-pointer flex-col justify-end rounded-t-xs hover:bg-sunken"
        >
          <div className="bg-edge" style={{ height: `${(requests / most) * 100}%` }} />
          <div className="bg-accent-fill" style={{ height: `${(config / most) * 100}%` }} />
        </div>
      ))}
    </div>
  );
}

export function ActivityChart({ query, start, end, onDay }: ChartProps): ReactNode {
  const counts = useRead(
    countActivity,
    { query: { ...query, from: start.toISOString() } },
    { keepsPrevious: true, refetchInterval: REFRESH_MS },
  );
  const legend = (
    <p className="flex items-center gap-1.5 text-xs text-muted">
      <span className="size-2.5 rounded-xs bg-accent-fill" /> Versions{" "}
      <span className="ml-2 size-2.5 rounded-xs bg-edge" /> Request events
    </p>
  );
  return (
    <Card title="Activity by day" actions={legend}>
      <Loaded query={counts}>
        {(data) => (
          <div>
            <Bars days={fillDays(data, start, end)} onDay={onDay} />
            <p className="mt-1.5 flex justify-between text-xs text-muted">
              <span>{format(start, "d MMM")}</span>
              <span>{format(end, "d MMM")}</span>
            </p>
          </div>
        )}
      </Loaded>
    </Card>
  );
}
