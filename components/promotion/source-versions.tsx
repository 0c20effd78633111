"use client";

import type { ReactNode } from "react";
import { TroubleBadges } from "@/components/apps/app-badges";
import { versionTitle } from "@/components/history/version-parts";
import { ImpactSummary } from "@/components/logs/impact-card";
import { useCan } from "@/components/shell/viewer";
import { TextLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { useRead } from "@/lib/client/queries";
import { actorName, plural } from "@/lib/client/wording";
import { listVersions } from "@/lib/contracts/configs";

const MAX_VERSIONS_SHOWN = 10;

type SourceProps = { app: string; from_version: number; to_version: number };

/** The versions that a promotion carries, and how each fared where it ran first. */
export function SourceVersions({ app, from_version: from, to_version: to }: SourceProps): ReactNode {
  const query = useRead(listVersions, { params: { app }, query: { limit: 200 } });
  const seesTraffic = useCan("logs.read");
  return (
    <Card
      isFlush
      title={`${plural(to - from, "version")} from ${app}`}
      actions={
        <TextLink href={`/apps/${app}/compare?from=${from}&to=${to}`}>{`Compare v${from} with v${to}`}</TextLink>
      }
    >
      <Loaded query={query}>
        {({ items }) => {
          const shown = items.filter(({ number }) => number > from && number <= to).slice(0, MAX_VERSIONS_SHOWN);
          const rest = to - from - shown.length;
          return (
            <ul aria-label="Promoted versions" className="divide-y">
              {shown.map((version) => (
                <li key={version.id} className="space-y-0.5 px-4 py-2.5 wrap-anywhere">
                  <div className="flex flex-wrap items-center gap-2">
                    <TextLink href={`/apps/${app}/versions/${version.number}`}>v{version.number}</TextLink>
                    {versionTitle(version)} <TroubleBadges troubles={version} />
                  </div>
                  <p className="text-xs text-muted">
                    Saved <Time iso={version.created_at} /> by {actorName(version.requested_by ?? version.actor)}
                  </p>
                  {seesTraffic && <ImpactSummary app={app} version={version.number} />}
                </li>
              ))}
              {rest > 0 && (
                <li className="px-4 py-2.5 text-muted">The comparison also covers {plural(rest, "other version")}.</li>
              )}
            </ul>
          );
        }}
      </Loaded>
    </Card>
  );
}
