"use client";

import { eachDayOfInterval, format } from "date-fns";
import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { Chart } from "@/components/ui/chart";
import { Loaded } from "@/components/ui/states";
import type { Input } from "@/lib/client/api";
import { REFRESH_MS, useRead } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { countActivity } from "@/lib/contracts/activity";
import type { ResponseOf } from "@/lib/contracts/endpoint";

type Day = { date: Date; config: number; change_request: number };
type ChartProps = {
  query: Input<typeof countActivity>["query"];
  start: Date;
  end: Date;
  /** Each request counts once, and not once for each of its steps. */
  isByRequest: boolean;
  onDays: (first: Date, last: Date) => void;
};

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

function Bars({ days, isByRequest, onDays }: { days: Day[] } & Pick<ChartProps, "isByRequest" | "onDays">): ReactNode {
  const sum = (stream: "config" | "change_request"): number => days.reduce((total, day) => total + day[stream], 0);
  return (
    <Chart
      className="h-36"
      summary={`${plural(sum("config"), "version")} and ${plural(sum("change_request"), isByRequest ? "request" : "request event")} over ${plural(days.length, "day")}`}
      labels={days.map(({ date }) => format(date, "EEE d MMM"))}
      series={[
        { name: "Versions", color: "accent-fill", values: days.map((day) => day.config) },
        {
          name: isByRequest ? "Requests" : "Request events",
          color: "edge",
          values: days.map((day) => day.change_request),
        },
      ]}
      onSelect={(first, last) => days[first] && days[last] && onDays(days[first].date, days[last].date)}
    />
  );
}

export function ActivityChart({ query, start, end, ...rest }: ChartProps): ReactNode {
  const counts = useRead(
    countActivity,
    { query: { ...query, from: start.toISOString() } },
    { keepsPrevious: true, refetchInterval: REFRESH_MS },
  );
  return (
    <Card title="Activity by day">
      <Loaded query={counts}>{(data) => <Bars days={fillDays(data, start, end)} {...rest} />}</Loaded>
    </Card>
  );
}
