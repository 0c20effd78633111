"use client";

import { formatDistanceStrict, startOfMinute, subHours } from "date-fns";
import { Radio } from "lucide-react";
import Link from "next/link";
import { parseAsStringLiteral, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Chart } from "@/components/ui/chart";
import { shortTime } from "@/components/ui/histogram";
import { EmptyState, Loaded } from "@/components/ui/states";
import { Segments } from "@/components/ui/tabs";
import { useNow } from "@/lib/client/hooks";
import { useRead } from "@/lib/client/queries";
import type { ResponseOf } from "@/lib/contracts/endpoint";
import { getTraffic, type TrafficBucket } from "@/lib/contracts/logs";
import { dollars, seconds } from "./figures";
import { logsAddress } from "./logs-page";

const HOURS = { hour: 1, day: 24, week: 168, fortnight: 336 };
const RANGES = [
  { value: "hour", label: "1 hour" },
  { value: "day", label: "24 hours" },
  { value: "week", label: "7 days" },
  { value: "fortnight", label: "14 days" },
] as const;

type Traffic = ResponseOf<typeof getTraffic>;
type Series = {
  title: string;
  field: Exclude<keyof TrafficBucket, "start" | "end">;
  show: (value: number) => string;
  color: string;
};

const whole = (value: number): string => value.toLocaleString("en");
const SERIES: Series[] = [
  { title: "Requests", field: "requests", show: whole, color: "accent-fill" },
  { title: "Errors", field: "errors", show: whole, color: "bad-fill" },
  { title: "Blocks", field: "blocks", show: whole, color: "warn" },
  { title: "Mean latency", field: "latency", show: seconds, color: "accent-fill" },
  { title: "Cost", field: "cost", show: dollars, color: "accent-fill" },
];

/** Where each version stands on the time axis, in percent. */
function versionMarks({ buckets, versions }: Traffic): { number: number; at: number }[] {
  const [start, end] = [Date.parse(buckets[0]?.start ?? ""), Date.parse(buckets.at(-1)?.end ?? "")];
  return versions.map(({ number, created_at: time }) => ({
    number,
    at: (100 * (Date.parse(time) - start)) / (end - start),
  }));
}

type MetricProps = { series: Series; traffic: Traffic; app: string };

function Metric({ series: { title, field, show, color }, traffic, app }: MetricProps): ReactNode {
  const { buckets } = traffic;
  const values = buckets.map((bucket) => bucket[field] ?? 0);
  const peak = show(Math.max(...values));
  const marks = versionMarks(traffic);
  return (
    <div className="px-4 pt-3 pb-2">
      <h2 className="flex justify-between font-medium">
        {title} <span className="text-xs font-normal text-muted">peak {peak}</span>
      </h2>
      <div className="relative mt-6">
        <Chart
          className="h-20"
          summary={`${title} over time, at most ${peak}`}
          labels={buckets.map(({ start }) => shortTime(start))}
          series={[{ name: title, color, values }]}
          formatValue={show}
        />
        {/* The marks lie over the chart, because a screen reader would not find links inside a picture. */}
        {marks.map(({ number, at }, index) => (
          <div
            key={number}
            className="pointer-events-none absolute -top-1 bottom-5 border-l border-dashed border-muted"
            style={{ left: `${at}%` }}
          >
            {/* Of versions that stand too close for two labels, the later one gets it. */}
            {(marks[index + 1]?.at ?? Infinity) - at > 2 && (
              <Link
                href={`/apps/${app}/versions/${number}`}
                prefetch={false}
                tabIndex={field === "requests" ? 0 : -1}
                className="link pointer-events-auto absolute -top-5 grid h-6 min-w-6 -translate-x-1/2 place-items-center font-mono text-xs"
              >
                v{number}
              </Link>
            )}
          </div>
        ))}
      </div>
    </div>
  );
}

export function TrafficPage(): ReactNode {
  const { name: app } = useApp();
  const [range, setRange] = useQueryState(
    "range",
    parseAsStringLiteral(RANGES.map(({ value }) => value)).withDefault("week"),
  );
  const from = subHours(startOfMinute(useNow()), HOURS[range]).toISOString();
  const scope = { app, from, environment: "prod" };
  const query = useRead(getTraffic, { query: scope }, { keepsPrevious: true });
  return (
    <>
      <div className="flex flex-wrap justify-between gap-2">
        <Segments label="Time range" choices={[...RANGES]} value={range} onChange={(value) => void setRange(value)} />
        <ButtonLink href={logsAddress("/logs", scope)}>See the requests</ButtonLink>
      </div>
      <Card isFlush>
        <Loaded query={query}>
          {(traffic) =>
            traffic.buckets.some(({ requests }) => requests > 0) ? (
              <>
                {SERIES.map((series) => (
                  <Metric key={series.field} series={series} traffic={traffic} app={app} />
                ))}
                <p className="px-4 pb-3 text-xs text-muted">
                  {traffic.buckets[0] &&
                    `A bar is ${formatDistanceStrict(traffic.buckets[0].end, traffic.buckets[0].start)}`}
                </p>
              </>
            ) : (
              <EmptyState icon={Radio} title="No production requests in this time">
                Choose a longer time, or give the gateway a logs:write key from the Manage tab.
              </EmptyState>
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
