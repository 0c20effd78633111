"use client";

import { Circle, CircleCheck } from "lucide-react";
import { useSelectedLayoutSegment } from "next/navigation";
import { useEffect, useState, type ReactNode } from "react";
import { useCan, useViewer } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { toast } from "@/components/ui/toast";
import { useRead } from "@/lib/client/queries";
import { getSetupProgress, type App } from "@/lib/contracts/apps";
import { STEPS, type Step, type StepProps } from "./steps";

/** The admin is at a terminal beside this page, and waits for the tick. */
const WATCH_MS = 3000;

function StepRow({ step, onOpen, ...props }: StepProps & { step: Step; onOpen: () => void }): ReactNode {
  const isDone = step.isDone(props.progress);
  const Icon = isDone ? CircleCheck : Circle;
  return (
    <li className="flex flex-wrap items-center gap-x-3 gap-y-2 px-4 py-2.5">
      <Icon aria-hidden className={isDone ? "size-4 text-good" : "size-4 text-muted"} />
      <div className="min-w-0 flex-1 basis-56">
        <p className={isDone ? "text-muted" : "font-medium"}>
          {step.title}
          <span className="sr-only">{isDone ? ": done" : ": to do"}</span>
        </p>
        {!isDone && (
          <div className="text-xs wrap-anywhere text-muted">
            <step.Detail {...props} />
          </div>
        )}
      </div>
      {!isDone && (
        <Button size="small" className="max-sm:ml-7" onClick={onOpen}>
          {step.action}
        </Button>
      )}
    </li>
  );
}

function Checklist({ app, flag }: { app: App; flag: string }): ReactNode {
  const [isDismissed, setDismissed] = useState(() => localStorage.getItem(flag) !== null);
  const [open, setOpen] = useState<Step>();
  const [wasShown, setShown] = useState(false);
  const { data: progress } = useRead(
    getSetupProgress,
    { params: { app: app.name } },
    {
      enabled: !isDismissed,
      refetchInterval: ({ state: { data } }) => !(data && STEPS.every((step) => step.isDone(data))) && WATCH_MS,
    },
  );
  const doneCount = STEPS.filter((step) => progress && step.isDone(progress)).length;
  const isComplete = doneCount === STEPS.length;
  if (progress && !isComplete && !wasShown) setShown(true);

  // It must not come back when logs expire or a colleague leaves.
  useEffect(() => {
    if (!isComplete) return;
    localStorage.setItem(flag, "done");
    if (wasShown) toast(`${app.name} is set up`);
  }, [isComplete, wasShown, flag, app.name]);

  function dismiss(): void {
    localStorage.setItem(flag, "dismissed");
    setDismissed(true);
  }

  if (isDismissed || !progress) return null;
  return (
    <>
      {!isComplete && (
        <Card
          isFlush
          title={
            <>
              Finish setting up
              <span role="status" className="text-xs font-normal text-muted">
                {doneCount} of {STEPS.length} done
              </span>
            </>
          }
          actions={
            <Button variant="quiet" size="small" onClick={dismiss}>
              Hide this list
            </Button>
          }
        >
          <ol aria-label="Set-up steps" className="divide-y">
            {STEPS.map((step) => (
              <StepRow key={step.title} step={step} app={app} progress={progress} onOpen={() => setOpen(step)} />
            ))}
          </ol>
        </Card>
      )}
      {/* A dialog outlives its step, because it may show a key that is not copied yet. */}
      {open && <open.Dialog app={app} progress={progress} onClose={() => setOpen(undefined)} />}
    </>
  );
}

/** For admins, on an app's first tab, until every step is done or they hide it in this browser. */
export function SetupChecklist({ app }: { app: App }): ReactNode {
  const [segment, isAdmin, viewer] = [useSelectedLayoutSegment(), useCan("administer"), useViewer()];
  if (segment !== null || !isAdmin || app.status !== "active" || app.expired) return null;
  const flag = `setup-hidden:${viewer.id}:${app.name}`;
  return <Checklist key={flag} app={app} flag={flag} />;
}
