import {
  Ban,
  Check,
  CircleHelp,
  Clock,
  Diff,
  FilePen,
  History,
  LoaderCircle,
  ServerCrash,
  TriangleAlert,
  WifiOff,
} from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Time } from "@/components/ui/time";
import type { App, Gateway } from "@/lib/contracts/apps";

const LOOKS = {
  in_sync: { tone: "good", icon: Check, label: "In sync" },
  behind: { tone: "warn", icon: Clock, label: "Behind" },
  reload_failed: { tone: "bad", icon: TriangleAlert, label: "Reload failed" },
  drifted: { tone: "bad", icon: FilePen, label: "Drifted" },
  down: { tone: "bad", icon: ServerCrash, label: "Down" },
  restored: { tone: "bad", icon: History, label: "Restored" },
  refused: { tone: "bad", icon: Ban, label: "Refused" },
  differs: { tone: "warn", icon: Diff, label: "Differs" },
  silent: { tone: "neutral", icon: WifiOff, label: "Silent" },
} as const;

/** Where the gateway also has a database of its own, only the file can be said to be in sync. */
export function GatewayState({ gateway, app }: { gateway: Gateway; app: App }): ReactNode {
  const { state, since, verified, failed_version: failed, trying_version: trying } = gateway;
  const { label, ...look } = LOOKS[state];
  if (trying !== null)
    return (
      <Badge tone="accent" icon={LoaderCircle}>
        Trying v{trying}
      </Badge>
    );
  if (state === "behind" && app.stable_version !== null) return <Badge icon={Clock}>Waiting for its turn</Badge>;
  const isUnverified = state === "in_sync" && !verified;
  return (
    <>
      <Badge {...look} {...(isUnverified && { tone: "neutral", icon: CircleHelp })}>
        {state === "in_sync" && app.caveat ? "File in sync" : label}
        {state === "in_sync" && (verified ? ", verified" : ", not verified")}
        {failed !== null && `: v${failed} failed`}
      </Badge>
      <span className="text-xs text-muted">
        since <Time iso={since} />
      </span>
    </>
  );
}

/** For a row of the apps list. */
export function GatewaySummary({ app }: { app: App }): ReactNode {
  const more = app.gateway_count - app.gateways.length;
  if (app.gateways.length === 0) return null;
  return (
    <span className="mt-1 flex flex-wrap items-center gap-x-5 gap-y-1">
      {app.gateways.map((gateway) => (
        <span key={gateway.id} className="flex min-w-0 flex-wrap items-center gap-x-1.5">
          <code className="max-w-40 truncate">{gateway.name.split(":/")[0]}</code>
          <GatewayState gateway={gateway} app={app} />
        </span>
      ))}
      {more > 0 && <span>and {more} more</span>}
    </span>
  );
}
