"use client";

import clsx from "clsx";
import { History, Play } from "lucide-react";
import type { ReactNode } from "react";
import { Sentence } from "@/components/diff/sentence";
import { RollbackDialog } from "@/components/history/rollback-dialog";
import { useCan } from "@/components/shell/viewer";
import { Badge, type Tone } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { ConfirmDialog } from "@/components/ui/confirm-button";
import { DialogButton } from "@/components/ui/dialog-button";
import { ExactTime } from "@/components/ui/time";
import { useRead } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { getRollout, resumeRollout, type Rollout } from "@/lib/contracts/rollouts";
import type { Standing } from "@/lib/domain/delivery/rollout";

/** Request logs and silence make no news, so the card also looks for itself. */
const WATCH_MS = 3000;
const MAX_LISTED = 12;

const LOOKS: Record<Standing, { tone: Tone; label: string; bar: string }> = {
  passed: { tone: "good", label: "Verified", bar: "bg-good" },
  trying: { tone: "accent", label: "Trying it", bar: "bg-accent" },
  failed: { tone: "bad", label: "Failed", bar: "bg-bad" },
  silent: { tone: "warn", label: "Silent", bar: "bg-warn" },
  waiting: { tone: "neutral", label: "Waiting", bar: "bg-edge" },
};

const ERRORS: Record<NonNullable<Rollout["errors"]>, string> = {
  not_judged: "Errors were not judged, because no request log says that it came from a gateway with this version.",
  too_few: "Errors were not judged yet, because there are too few requests to compare.",
  not_higher: "The request logs show no clear rise in errors.",
  higher: "The request logs show clearly more errors under this version.",
};

/** One stroke for each gateway, or for each hundredth of a large fleet. */
function Bar({ gateways }: Pick<Rollout, "gateways">): ReactNode {
  const order = Object.keys(LOOKS);
  const states = gateways.map(({ state }) => state).sort((one, other) => order.indexOf(one) - order.indexOf(other));
  const every = Math.ceil(states.length / 100);
  return (
    <div aria-hidden className="flex h-1.5 gap-0.5 overflow-clip rounded-full">
      {states
        .filter((_state, index) => index % every === 0)
        .map((state, index) => (
          <span key={index} className={clsx("flex-1", LOOKS[state].bar)} />
        ))}
    </div>
  );
}

function Remedies({ app, version, stable }: { app: string; version: number; stable: number }): ReactNode {
  return (
    <>
      <DialogButton size="small" dialog={(close) => <RollbackDialog app={app} number={stable} onClose={close} />}>
        <History /> Roll back to v{stable}…
      </DialogButton>
      <DialogButton
        size="small"
        dialog={(close) => (
          <ConfirmDialog
            endpoint={resumeRollout}
            input={{ params: { app }, body: {} }}
            verb="Resume"
            subject={`the rollout of v${version}`}
            consequence="It goes on to the next gateways in spite of what stopped it. Another failure stops it again."
            variant="primary"
            onClose={close}
          />
        )}
      >
        <Play /> Resume…
      </DialogButton>
    </>
  );
}

/** The progress of a version that is being staged. Otherwise it shows nothing. */
export function RolloutCard({ app, rollout }: { app: string; rollout: Rollout | null | undefined }): ReactNode {
  const canAct = useCan("config.edit");
  if (!rollout?.stable_version) return null;
  const { version, state, reason, gateways, stable_version: stable, bakes_until: bakesUntil, errors } = rollout;
  const isHalted = state === "halted";
  const passed = gateways.filter((gateway) => gateway.state === "passed").length;
  return (
    <Card
      title={
        <>
          Rollout of v{version} <Badge tone={isHalted ? "bad" : "accent"}>{isHalted ? "Halted" : "Running"}</Badge>
        </>
      }
      actions={isHalted && canAct && <Remedies app={app} version={version} stable={stable} />}
    >
      <div className="space-y-2">
        <Bar gateways={gateways} />
        <p role="status" className="wrap-anywhere">
          {passed} of {plural(gateways.length, "gateway")} {passed === 1 ? "has" : "have"} it, and the others get v
          {stable} until their turn. {reason && <Sentence text={reason} />}
          {bakesUntil && (
            <>
              It goes on at <ExactTime iso={bakesUntil} />.
            </>
          )}
        </p>
        {errors && <p className="text-xs text-muted">{ERRORS[errors]}</p>}
      </div>
      <ul aria-label="Rollout" className="flex flex-wrap gap-x-6 gap-y-1.5 text-xs">
        {gateways.slice(0, MAX_LISTED).map(({ name, state: standing, verified, excused }) => (
          <li key={name} className="flex min-w-0 items-center gap-2">
            <code className="wrap-anywhere">{name}</code>
            <Badge tone={LOOKS[standing].tone}>
              {standing === "passed" && !verified ? "Has it, with no health check" : LOOKS[standing].label}
              {excused && standing !== "passed" && ", passed over"}
            </Badge>
          </li>
        ))}
        {gateways.length > MAX_LISTED && <li className="text-muted">and {gateways.length - MAX_LISTED} more</li>}
      </ul>
    </Card>
  );
}

export function LiveRollout({ app }: { app: string }): ReactNode {
  const { data } = useRead(getRollout, { params: { app } }, { refetchInterval: WATCH_MS, gcTime: 0 });
  return <RolloutCard app={app} rollout={data} />;
}
