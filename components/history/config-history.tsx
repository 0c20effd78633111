"use client";

import { GitCompareArrows } from "lucide-react";
import { useRouter } from "next/navigation";
import { parseAsArrayOf, parseAsInteger, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { TroubleBadges } from "@/components/apps/app-badges";
import { useApp } from "@/components/apps/app-context";
import { RiskBadge } from "@/components/diff/risk-list";
import { Tokens } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { REFRESH_MS, useList } from "@/lib/client/queries";
import { listVersions } from "@/lib/contracts/configs";
import { RollbackButton } from "./rollback-dialog";
import { Byline, VersionBadges, versionTitle } from "./version-parts";

export function ConfigHistory(): ReactNode {
  const app = useApp();
  const router = useRouter();
  const list = useList(listVersions, { params: { app: app.name } }, { refetchInterval: REFRESH_MS });
  const [ticked, setTicked] = useQueryState("ticked", parseAsArrayOf(parseAsInteger).withDefault([]));
  const [from, to] = ticked.toSorted((left, right) => left - right);

  // A third tick replaces the older of the two.
  const toggle = (number: number): void =>
    void setTicked(
      ticked.includes(number) ? ticked.filter((other) => other !== number) : [...ticked.slice(-1), number],
    );
  const compare = (
    <Button
      variant={to ? "primary" : "secondary"}
      whyDisabled={!to && "Tick two versions first."}
      onClick={() => router.push(`/apps/${app.name}/compare?from=${from}&to=${to}`)}
    >
      <GitCompareArrows /> {to ? `Compare v${from} → v${to}` : "Compare"}
    </Button>
  );

  return (
    <ListCard
      title="Config history"
      description="Tick any two versions to compare them."
      actions={compare}
      list={list}
      label="Versions"
      empty={null}
    >
      {(version) => (
        <Row
          key={version.id}
          lead={
            <label className="flex min-h-6 w-14 cursor-pointer items-center gap-2.5 font-mono text-xs font-medium">
              <input
                type="checkbox"
                aria-label={`Select v${version.number}`}
                className="size-4 shrink-0 accent-accent-fill"
                checked={ticked.includes(version.number)}
                onChange={() => toggle(version.number)}
              />
              v{version.number}
            </label>
          }
          title={versionTitle(version)}
          href={`/apps/${app.name}/versions/${version.number}`}
          badges={
            <>
              <VersionBadges version={version} liveVersion={app.live_version} />
              <RiskBadge count={version.risk_count} severity={version.risk_severity} />
              <TroubleBadges troubles={version} />
            </>
          }
          detail={<Byline version={version} />}
          trail={
            <>
              {version.change_count === 0 ? (
                <span className="text-xs text-muted">No field changed</span>
              ) : (
                <Tokens names={version.sections} />
              )}
              <RollbackButton version={version} isCompact />
            </>
          }
        />
      )}
    </ListCard>
  );
}
