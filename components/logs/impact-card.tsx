"use client";

import { startOfHour, subHours } from "date-fns";
import { ArrowDown, ArrowUp } from "lucide-react";
import type { ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { RollbackButton } from "@/components/history/rollback-dialog";
import { Badge } from "@/components/ui/badge";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { ApiError } from "@/lib/client/api";
import { useRead } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { getVersion, type Version } from "@/lib/contracts/configs";
import { getImpact } from "@/lib/contracts/logs";
import { MIN_SAMPLE_SIZE } from "@/lib/domain/logs/impact";
import { dollars, percent, seconds } from "./figures";
import { logsAddress } from "./logs-page";

const METRICS = {
  errors: { label: "Errors", show: percent },
  blocks: { label: "Blocks", show: percent },
  latency: { label: "Mean latency", show: seconds },
  cost: { label: "Cost a request", show: dollars },
};
const TRENDS = {
  higher: (
    <Badge tone="bad" icon={ArrowUp}>
      Clearly higher
    </Badge>
  ),
  lower: (
    <Badge tone="accent" icon={ArrowDown}>
      Clearly lower
    </Badge>
  ),
  same: <Badge>No clear change</Badge>,
  too_few: <Badge>Too few to say</Badge>,
};

function describeStep(name: keyof typeof METRICS, values: (number | null)[]): string {
  return values.map((value) => (value === null ? "none" : METRICS[name].show(value))).join(" → ");
}

export function ImpactCard({ version: { number, created_at: createdAt } }: { version: Version }): ReactNode {
  const app = useApp();
  const impact = useRead(getImpact, { params: { app: app.name, version: String(number) } });
  const metrics = impact.data?.metrics ?? [];
  const isWorse = metrics.some(({ trend }) => trend === "higher");
  const isLive = number === app.live_version;
  const previous = useRead(
    getVersion,
    { params: { app: app.name, version: String(number - 1) } },
    { enabled: isWorse },
  ).data;
  if (!impact.data && impact.error instanceof ApiError && impact.error.code === "unavailable")
    return (
      <Callout tone="warn" title="The impact on traffic cannot be shown now">
        {impact.error.message}
      </Callout>
    );
  if (!metrics.some(({ after }) => after.sample > 0)) return null;
  const requests = logsAddress("/logs", {
    app: app.name,
    environment: "prod",
    // A gateway's clock may be behind.
    from: subHours(startOfHour(createdAt), 1).toISOString(),
    where: [{ field: "config_version", operator: "", value: String(number), connector: "AND" }],
  });
  return (
    <Card
      title="Impact on traffic"
      description={`Production requests under the version before, and under this one. A verdict needs ${MIN_SAMPLE_SIZE} of each.`}
      actions={
        <ButtonLink size="small" href={requests}>
          See the requests
        </ButtonLink>
      }
    >
      <dl className="grid gap-4 sm:grid-cols-2 lg:grid-cols-4">
        {metrics.map(({ name, before, after, trend }) => (
          <div key={name} className="space-y-1">
            <dt className="text-xs text-muted">{METRICS[name].label}</dt>
            <dd className="text-base font-medium tabular-nums">{describeStep(name, [before.value, after.value])}</dd>
            <dd className="flex flex-wrap items-center gap-2 text-xs text-muted">
              {TRENDS[trend]} {before.sample.toLocaleString("en")} → {plural(after.sample, "request")}
            </dd>
          </div>
        ))}
      </dl>
      {isWorse && (
        <Callout
          tone="warn"
          title="Traffic got clearly worse under this version"
          actions={previous && <RollbackButton version={previous} />}
        >
          Something else may have changed at the same time.
          {!isLive && " It is no longer live, so a rollback would also take back the versions after it."}
        </Callout>
      )}
    </Card>
  );
}

/** The card's figures in one line, for a list of versions. */
export function ImpactSummary({ app, version }: { app: string; version: number }): ReactNode {
  const metrics = useRead(getImpact, { params: { app, version: String(version) } }).data?.metrics;
  if (!metrics) return null;
  const measured = metrics.filter(({ after }) => after.sample > 0);
  const requests = Math.max(0, ...measured.map(({ after }) => after.sample));
  return (
    <div className="flex flex-wrap items-center gap-x-4 gap-y-1 text-xs text-muted tabular-nums">
      <span>{requests > 0 ? plural(requests, "request") : "No requests were logged under it."}</span>
      {measured.map(({ name, before, after, trend }) => (
        <span key={name} className="flex items-center gap-1.5">
          {METRICS[name].label} {describeStep(name, [before.value, after.value])}
          {(trend === "higher" || trend === "lower") && TRENDS[trend]}
        </span>
      ))}
    </div>
  );
}
