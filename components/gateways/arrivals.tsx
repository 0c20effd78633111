"use client";

import { formatDistanceStrict } from "date-fns";
import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { exactTime } from "@/components/ui/time";
import { REFRESH_MS, useRead } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import type { Version } from "@/lib/contracts/configs";
import { listArrivals } from "@/lib/contracts/delivery";
import type { ResponseOf } from "@/lib/contracts/endpoint";
import { FailureNote } from "./failure-note";

type Props = { app: string; version: Version };

function useArrivals({ app, version }: Props): ResponseOf<typeof listArrivals> | undefined {
  return useRead(listArrivals, { params: { app, version: version.id } }, { refetchInterval: REFRESH_MS }).data;
}

export function VersionFailure({ app, version, isLive }: Props & { isLive: boolean }): ReactNode {
  const failures = useArrivals({ app, version })?.failures ?? [];
  return <FailureNote app={app} version={version.number} isLive={isLive} failures={failures} />;
}

/** When a version reached each gateway. */
export function Arrivals({ app, version }: Props): ReactNode {
  const data = useArrivals({ app, version });
  if (!data?.arrivals.length) return null;
  return (
    <Card isFlush title={`Reached ${plural(data.arrivals.length, "gateway")}`}>
      <ul
        aria-label="Arrivals"
        tabIndex={0}
        className="max-h-56 divide-y overflow-y-auto text-xs leading-5 -outline-offset-2"
      >
        {data.arrivals.map(({ gateway, created_at: time }) => (
          <li key={gateway} className="flex flex-wrap justify-between gap-x-6 px-4 py-2 wrap-anywhere">
            <code>{gateway}</code>
            <time dateTime={time} className="text-muted">
              {exactTime(time)}, {formatDistanceStrict(time, version.created_at, { roundingMethod: "ceil" })} after it
              was made
            </time>
          </li>
        ))}
      </ul>
    </Card>
  );
}
