"use client";

import type { ReactNode } from "react";
import { FailureNote } from "@/components/gateways/failure-note";
import { RolloutCard } from "@/components/gateways/rollout-card";
import { useCan } from "@/components/shell/viewer";
import { Badge, type Tone } from "@/components/ui/badge";
import { TextLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Time } from "@/components/ui/time";
import { actorName, plural } from "@/lib/client/wording";
import type { ChangeRequestDetail } from "@/lib/contracts/change-requests";
import { Prose } from "./prose";

type Gateway = ChangeRequestDetail["gateways"][number];

const MAX_SHOWN = 12;

function describe({ has_change: hasChange, failed, verified, silent }: Gateway): { tone: Tone; label: string } {
  if (failed) return { tone: "bad", label: "Failed" };
  if (hasChange) return { tone: "good", label: verified && !silent ? "Has it, verified" : "Has it" };
  return silent ? { tone: "warn", label: "Not heard from" } : { tone: "neutral", label: "Waiting" };
}

/** Those that lack the change come first. */
function GatewayList({ gateways }: { gateways: Gateway[] }): ReactNode {
  const sorted = gateways.toSorted((one, other) => Number(one.has_change) - Number(other.has_change));
  return (
    <ul aria-label="Gateways" className="flex flex-wrap gap-x-6 gap-y-1 text-xs">
      {sorted.slice(0, MAX_SHOWN).map((gateway) => (
        <li key={gateway.name} className="flex items-center gap-2">
          <code>{gateway.name}</code>
          <Badge tone={describe(gateway).tone}>{describe(gateway).label}</Badge>
        </li>
      ))}
      {sorted.length > MAX_SHOWN && <li className="text-muted">and {sorted.length - MAX_SHOWN} more</li>}
    </ul>
  );
}

function reach(gateways: Gateway[]): string {
  const count = gateways.filter(({ has_change: hasChange }) => hasChange).length;
  if (gateways.length === 0) return "No gateway reports to Gatebook, so it cannot say which of them have the change.";
  return `It has reached ${count} of ${plural(gateways.length, "gateway")}.`;
}

/** What became of a request after it was applied. */
export function AppliedStanding({ request, applied }: { request: ChangeRequestDetail; applied: number }): ReactNode {
  const { app, gateways, taken_back: takenBack, delivery_failures: failures } = request;
  const seesHistory = useCan("history.read");
  const version = (number: number): ReactNode =>
    seesHistory && (
      <span className="font-normal">
        <TextLink href={`/apps/${app}/versions/${number}`}>See the version</TextLink>
      </span>
    );
  const stillHaveIt = gateways.filter(({ has_change: hasChange }) => hasChange);
  const isEverywhere = stillHaveIt.length === gateways.length;
  return (
    <>
      <FailureNote app={app} version={applied} isLive={applied === request.live_version} failures={failures} />
      {takenBack ? (
        <Callout
          tone="warn"
          title={
            <>
              It was applied as v{applied}, and {takenBack.operation === "undo" ? "undone" : "rolled back"} in v
              {takenBack.version}. {version(takenBack.version)}
            </>
          }
        >
          <p>
            {actorName(takenBack.actor)} took it back <Time iso={takenBack.created_at} />.
            {stillHaveIt.length > 0 && ` It is still at ${plural(stillHaveIt.length, "gateway")}.`}
          </p>
          {takenBack.message && <Prose text={takenBack.message} className="border-l-2 border-current/25 pl-3" />}
        </Callout>
      ) : (
        <Callout
          tone={isEverywhere ? "good" : "neutral"}
          title={
            <>
              Approved, and applied as v{applied}. {version(applied)}
            </>
          }
        >
          <p>{reach(gateways)}</p>
          {gateways.length > 0 && !request.rollout && <GatewayList gateways={gateways} />}
        </Callout>
      )}
      {!takenBack && <RolloutCard app={app} rollout={request.rollout} />}
    </>
  );
}
