"use client";

import { History, RotateCw } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Sentence } from "@/components/diff/sentence";
import { RollbackDialog } from "@/components/history/rollback-dialog";
import { useCan } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { ErrorNote } from "@/components/ui/error-note";
import { toast } from "@/components/ui/toast";
import { REFRESH_MS, useRead, useWrite } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { getApp, type App, type Gateway } from "@/lib/contracts/apps";
import type { DeliveryFailure } from "@/lib/contracts/common";
import { retryDelivery } from "@/lib/contracts/delivery";

const MAX_SHOWN = 3;

const OUTCOMES: Partial<Record<DeliveryFailure["outcome"], string>> = {
  refused: "Its file was not touched.",
  restored: "The last good file is back, and the gateway is serving.",
};

function Remedies({ app, version }: { app: string; version: number }): ReactNode {
  const [target, setTarget] = useState<number>();
  const { gateways = [], stable_version: stable } =
    useRead(getApp, { params: { app } }, { refetchInterval: REFRESH_MS }).data ?? {};
  const failed = gateways.find(({ failed_version: number }) => number === version);
  // Several versions in a row may have failed, so the way back is to the one that the gateway runs.
  const lastGood = failed && failed.version > 0 && failed.version < version ? failed.version : version - 1;
  const retry = useWrite(retryDelivery, ({ gateways: names }) =>
    toast(
      names.length > 0
        ? `Trying v${version} again at ${plural(names.length, "gateway")}`
        : "No gateway is waiting to retry",
    ),
  );
  return (
    <>
      {/* A staged rollout has a card of its own, with this button. */}
      {lastGood > 0 && !stable && (
        <Button size="small" variant="primary" onClick={() => setTarget(lastGood)}>
          <History /> Roll back to v{lastGood}…
        </Button>
      )}
      <Button
        size="small"
        isBusy={retry.isPending}
        whyDisabled={
          failed
            ? failed.trying_version === version && "It is being tried again now."
            : gateways.some(({ state }) => state === "reload_failed") && "Sync repeats a failed reload by itself."
        }
        onClick={() => retry.mutate({ params: { app }, body: {} })}
      >
        <RotateCw /> Retry
      </Button>
      <ErrorNote error={retry.error} />
      {target && <RollbackDialog app={app} number={target} onClose={() => setTarget(undefined)} />}
    </>
  );
}

type FailureNoteProps = {
  app: string;
  version: number;
  isLive: boolean;
  failures: Omit<DeliveryFailure, "created_at">[];
};

/** Why gateways could not run a version. While it is live, the two ways on are at hand. */
export function FailureNote({ app, version, isLive, failures }: FailureNoteProps): ReactNode {
  const canAct = useCan("config.edit") && isLive;
  if (failures.length === 0) return null;
  return (
    <Callout
      tone={isLive ? "bad" : "warn"}
      title={`v${version} failed at ${plural(failures.length, "gateway")}${isLive ? "" : ", and is no longer live"}`}
      actions={canAct && <Remedies app={app} version={version} />}
    >
      {failures.slice(0, MAX_SHOWN).map(({ gateway, outcome, reason }, index) => (
        <div key={index}>
          <p>
            <Sentence text={`With v${version}: ${reason}`} />
          </p>
          <p className="text-xs leading-5">
            {gateway && <code className="mr-2">{gateway}</code>}
            {isLive && OUTCOMES[outcome]}
          </p>
        </div>
      ))}
      {failures.length > MAX_SHOWN && <p className="text-muted">and {failures.length - MAX_SHOWN} more</p>}
    </Callout>
  );
}

export function LiveFailure({ app, gateways }: { app: App; gateways: Gateway[] }): ReactNode {
  const failures = gateways
    .filter(({ failed_version: version }) => version === app.live_version)
    .map(({ name, state, reason }) => ({ gateway: name, outcome: state, reason: reason ?? "" }));
  return <FailureNote app={app.name} version={app.live_version} isLive failures={failures} />;
}
