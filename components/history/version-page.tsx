"use client";

import { ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { FindingList } from "@/components/diff/finding-list";
import { Review } from "@/components/diff/review";
import { RiskList } from "@/components/diff/risk-list";
import { Arrivals, VersionFailure } from "@/components/gateways/arrivals";
import { ImpactCard } from "@/components/logs/impact-card";
import { JudgedBy, OverrideNote } from "@/components/policies/version-policies";
import { ButtonLink, TextLink } from "@/components/ui/button";
import { Loaded } from "@/components/ui/states";
import { useRead } from "@/lib/client/queries";
import { getVersion, type VersionDetail } from "@/lib/contracts/configs";
import { RawSnapshots } from "./raw-snapshots";
import { RollbackButton } from "./rollback-dialog";
import { UndoButton } from "./undo-dialog";
import { Byline, VersionBadges, versionTitle } from "./version-parts";
import { VersionStatusMenu } from "./version-status-menu";

function VersionView({ version }: { version: VersionDetail }): ReactNode {
  const app = useApp();
  const { number, previous_content: previous, change_request_id: requestId } = version;
  const before = { label: previous === null ? "Nothing" : `v${number - 1}`, text: previous ?? "" };
  const after = { label: `v${number}`, text: version.content };
  return (
    <>
      <div className="flex flex-wrap items-start justify-between gap-x-6 gap-y-3">
        <div className="min-w-0 flex-1 basis-80 space-y-1 wrap-anywhere">
          <div className="flex flex-wrap items-center gap-x-2.5">
            <h2 className="text-base font-semibold">
              <code className="mr-1 text-muted">v{number}</code> {versionTitle(version)}
            </h2>
            <VersionBadges version={version} liveVersion={app.live_version} />
          </div>
          <p className="text-muted">
            <Byline version={version} />
            {requestId && (
              <>
                {" · "}
                <TextLink href={`/requests/${requestId}`}>See the request</TextLink>
              </>
            )}
          </p>
        </div>
        <div className="flex flex-wrap gap-2">
          {number > 1 && (
            <ButtonLink variant="quiet" href={`/apps/${app.name}/versions/${number - 1}`}>
              <ChevronLeft /> v{number - 1}
            </ButtonLink>
          )}
          {number < app.live_version && (
            <ButtonLink variant="quiet" href={`/apps/${app.name}/versions/${number + 1}`}>
              v{number + 1} <ChevronRight />
            </ButtonLink>
          )}
          <UndoButton version={version} />
          <RollbackButton version={version} />
          <VersionStatusMenu version={version} />
        </div>
      </div>
      <VersionFailure app={app.name} version={version} isLive={number === app.live_version} />
      <OverrideNote version={version} />
      <FindingList findings={version.findings} />
      <RiskList risks={version.risks} />
      <ImpactCard version={version} />
      <Review changes={version.changes} before={before} after={after} />
      <Arrivals app={app.name} version={version} />
      <RawSnapshots snapshots={previous === null ? [after] : [before, after]} />
      <JudgedBy version={version} />
      <p className="text-xs wrap-anywhere text-muted">
        Id <code>{version.id}</code> · SHA-256 <code>{version.content_hash}</code>
      </p>
    </>
  );
}

export function VersionPage({ reference }: { reference: string }): ReactNode {
  const query = useRead(getVersion, { params: { app: useApp().name, version: reference } });
  return <Loaded query={query}>{(version) => <VersionView key={version.id} version={version} />}</Loaded>;
}
