"use client";

import { useSelectedLayoutSegment } from "next/navigation";
import type { ReactNode } from "react";
import { SetupChecklist } from "@/components/checklist/setup-checklist";
import { LiveFailure } from "@/components/gateways/failure-note";
import { GatewaySummary } from "@/components/gateways/gateway-badge";
import { LiveRollout } from "@/components/gateways/rollout-card";
import { ChangeButton } from "@/components/overview/change-button";
import { PromotionNote } from "@/components/promotion/promotion-note";
import { ComingUp } from "@/components/requests/timing";
import { useCan } from "@/components/shell/viewer";
import { Callout } from "@/components/ui/callout";
import { PageHeader } from "@/components/ui/page-header";
import { Loaded } from "@/components/ui/states";
import { Tabs } from "@/components/ui/tabs";
import { Time } from "@/components/ui/time";
import { REFRESH_MS, useRead } from "@/lib/client/queries";
import { actorName, plural } from "@/lib/client/wording";
import { getApp, type App } from "@/lib/contracts/apps";
import { AppBadges } from "./app-badges";
import { AppContext } from "./app-context";

function AppHeader({ app }: { app: App }): ReactNode {
  const segment = useSelectedLayoutSegment();
  const [seesHistory, isAdmin] = [useCan("history.read"), useCan("administer")];
  const base = `/apps/${app.name}`;
  const pending = app.pending_requests;
  const tabs = [
    { label: "Overview", href: base, isCurrent: segment === null },
    { label: "File", href: `${base}/file`, isCurrent: segment === "file" },
    seesHistory
      ? {
          label: "Audit log",
          href: `${base}/audit-log`,
          isCurrent: segment !== null && !["file", "manage", "gateways", "traffic", "compare-apps"].includes(segment),
          count: pending,
        }
      : { label: "My requests", href: `/requests?app=${app.name}`, isCurrent: false, count: pending },
    ...(seesHistory
      ? [
          { label: "Gateways", href: `${base}/gateways`, isCurrent: segment === "gateways" },
          { label: "Traffic", href: `${base}/traffic`, isCurrent: segment === "traffic" },
        ]
      : []),
    ...(seesHistory && (app.environment || app.promotes_to || segment === "compare-apps")
      ? [{ label: "Compare apps", href: `${base}/compare-apps`, isCurrent: segment === "compare-apps" }]
      : []),
    ...(isAdmin ? [{ label: "Manage", href: `${base}/manage`, isCurrent: segment === "manage" }] : []),
  ];
  return (
    <div className="space-y-2">
      <PageHeader
        title={app.name}
        crumbs={[{ label: "Apps", href: "/apps" }]}
        badges={<AppBadges app={app} />}
        actions={<ChangeButton app={app} staysInSight={segment === null || segment === "file"} />}
      >
        v{app.live_version} is live{app.stable_version !== null && " but not yet on every gateway"}
        {app.last_change && (
          <>
            , saved <Time iso={app.last_change.created_at} /> by {actorName(app.last_change.actor)}
          </>
        )}
        .{" "}
        {app.expires_at && !app.expired && (
          <>
            The app expires <Time iso={app.expires_at} />.
          </>
        )}
        {segment !== "gateways" && (
          <span className="block text-xs">
            <GatewaySummary app={app} />
          </span>
        )}
      </PageHeader>
      <Tabs label="App" tabs={tabs} />
      {!["gateways", "versions"].includes(segment ?? "") && <LiveFailure app={app} gateways={app.gateways} />}
      {seesHistory && app.stable_version !== null && segment !== "manage" && <LiveRollout app={app.name} />}
      {!seesHistory && app.failed_gateways > 0 && (
        <Callout tone="bad" title={`v${app.live_version} failed at ${plural(app.failed_gateways, "gateway")}`}>
          An earlier version may still be running there, so what you see here may not work yet. Those who approve
          changes have been told.
        </Callout>
      )}
      {["file", "audit-log", null].includes(segment) && <ComingUp app={app.name} />}
      {["audit-log", null].includes(segment) && <PromotionNote app={app} />}
    </div>
  );
}

export function AppFrame({ name, children }: { name: string; children: ReactNode }): ReactNode {
  const query = useRead(getApp, { params: { app: name } }, { refetchInterval: REFRESH_MS });
  return (
    <Loaded query={query} isPage>
      {(app) => (
        <AppContext value={app}>
          <AppHeader app={app} />
          <SetupChecklist app={app} />
          {children}
        </AppContext>
      )}
    </Loaded>
  );
}
