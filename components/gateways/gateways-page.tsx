"use client";

import { Server } from "lucide-react";
import type { ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { Sentence } from "@/components/diff/sentence";
import { useCan } from "@/components/shell/viewer";
import { TextLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { ConfirmButton } from "@/components/ui/confirm-button";
import { Row } from "@/components/ui/row";
import { EmptyState, Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { useRead } from "@/lib/client/queries";
import type { App, Gateway } from "@/lib/contracts/apps";
import { forgetGateway, getDelivery, type DeliveryNotes } from "@/lib/contracts/delivery";
import { DriftReview } from "./drift-review";
import { LiveFailure } from "./failure-note";
import { GatewayState } from "./gateway-badge";
import { canBeVerified, SyncCommand } from "./sync-command";

/** People watch this page right after an approval. */
const WATCH_MS = 3000;

function GatewayRow({ gateway, app }: { gateway: Gateway; app: App }): ReactNode {
  const { id, name, version, reload, exit_code: code } = gateway;
  const reloads = {
    ok: "reloaded",
    none: "no reload command",
    failed: `the reload ${code === null ? "did not finish" : `ended with exit code ${code}`}`,
  };
  const canForget = useCan("drift.settle") && gateway.state === "silent";
  return (
    <Row
      title={<code>{name}</code>}
      detail={
        <>
          {version === 0 ? (
            "Holds no version yet"
          ) : (
            <>
              Holds <TextLink href={`/apps/${app.name}/versions/${version}`}>v{version}</TextLink>
            </>
          )}
          {gateway.as && " as a Portkey config"} · {reloads[reload]} · last heard <Time iso={gateway.last_seen_at} />
          {gateway.reason && gateway.failed_version !== app.live_version && (
            <span className="block text-sm text-ink">
              <Sentence text={gateway.reason} />
            </span>
          )}
        </>
      }
      trail={
        <>
          <GatewayState gateway={gateway} app={app} />
          {canForget && (
            <ConfirmButton
              verb="Forget"
              subject={name}
              consequence="It is listed again if it reports again."
              endpoint={forgetGateway}
              input={{ params: { app: app.name, id } }}
            />
          )}
        </>
      }
    />
  );
}

function Gaps({ gaps }: { gaps: DeliveryNotes["not_enforced"] }): ReactNode {
  return (
    <Card
      isFlush
      title="What Portkey does not enforce"
      description="With as=portkey, these settings of the live config have no effect, or only in part."
    >
      <ul aria-label="Not enforced" className="divide-y text-xs leading-5">
        {gaps.map(({ path, message }) => (
          <li key={path + message} className="grid gap-x-6 px-4 py-2 wrap-anywhere md:grid-cols-2">
            <code>{path}</code> <span className="text-muted">{message}</span>
          </li>
        ))}
      </ul>
    </Card>
  );
}

export function GatewaysPage(): ReactNode {
  const app = useApp();
  const query = useRead(getDelivery, { params: { app: app.name } }, { refetchInterval: WATCH_MS });
  return (
    <Loaded query={query}>
      {({ gateways, drifts, caveat, not_enforced: gaps }) => (
        <>
          <LiveFailure app={app} gateways={gateways} />
          {caveat && <Callout tone="warn" title={caveat} />}
          <Card
            isFlush
            title="Gateways"
            description="Each is a gatebook sync that keeps a file or a Secret equal to the live config."
          >
            {gateways.length > 0 ? (
              <ul aria-label="Gateways" className="divide-y">
                {gateways.map((gateway) => (
                  <GatewayRow key={gateway.id} gateway={gateway} app={app} />
                ))}
              </ul>
            ) : (
              <EmptyState
                icon={Server}
                title="No gateway has reported yet"
                action={
                  <div className="max-w-full text-left">
                    <SyncCommand app={app} />
                  </div>
                }
              >
                Run the agent beside the gateway, with a delivery key. An admin makes one on the Manage tab.
              </EmptyState>
            )}
          </Card>
          {canBeVerified(app) && gateways.some(({ state, verified }) => state === "in_sync" && !verified) ? (
            <Card
              title="Verify each delivery"
              description="A gateway that is not verified has the right file, but nobody has checked that it runs. With a health check, sync puts the last good file back when a change fails."
            >
              <SyncCommand app={app} />
            </Card>
          ) : (
            gateways.length > 0 && (
              <details className="space-y-2">
                <summary className="w-fit cursor-pointer py-0.5 text-muted">Add a gateway</summary>
                <SyncCommand app={app} />
              </details>
            )
          )}
          {drifts.length > 0 && <DriftReview app={app.name} drifts={drifts} />}
          {gaps.length > 0 && <Gaps gaps={gaps} />}
        </>
      )}
    </Loaded>
  );
}
