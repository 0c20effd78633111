"use client";

import { Undo2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { FindingList, useErrorConsent } from "@/components/diff/finding-list";
import { Review } from "@/components/diff/review";
import { RiskList, useRiskConsent } from "@/components/diff/risk-list";
import { useAskInstead } from "@/components/editor/drafts";
import { ConflictList } from "@/components/merge/conflict-list";
import { useMerge } from "@/components/merge/use-merge";
import { usePolicyGate } from "@/components/policies/use-policy-gate";
import { OvertakesNote } from "@/components/requests/overtakes-note";
import { useKeptForm } from "@/components/shell/kept";
import { useCan } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Dialog } from "@/components/ui/dialog";
import { ErrorNote } from "@/components/ui/error-note";
import { TextField } from "@/components/ui/field";
import { Loading } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { useRead, useWrite } from "@/lib/client/queries";
import { getConfig, previewUndo, undoVersion, type VersionDetail } from "@/lib/contracts/configs";

type UndoProps = { version: VersionDetail; live: { version: number; content: string }; onClose: () => void };

function UndoDialog({ version, live, onClose }: UndoProps): ReactNode {
  const router = useRouter();
  const { name: app, format } = useApp();
  const settlement = useMerge({
    format,
    base: version.content,
    live: live.content,
    proposed: version.previous_content ?? "",
  });
  const isSettled = settlement.text !== undefined;
  const input = { params: { app }, body: { version_id: version.id, resolutions: settlement.resolutions } };
  const { data: plan, error } = useRead(previewUndo, input, { enabled: isSettled, gcTime: 0, staleTime: Infinity });
  const { register, handleSubmit, forget } = useKeptForm(`undo:${version.id}`, { message: "" });
  const askInstead = useAskInstead(app);
  const gate = usePolicyGate(app, plan?.diff.policies, () => {
    if (!plan) return;
    askInstead({
      text: plan.content,
      baseVersion: plan.live_version,
      baseText: plan.live_content,
      summary: `Undo v${version.number}`,
    });
    onClose();
  });
  const undo = useWrite(undoVersion, (saved) => {
    forget();
    gate.forget();
    toast(`Undid v${version.number}, as v${saved.version.number}`);
    router.push(`/apps/${app}/audit-log`);
  });
  const consent = useErrorConsent(plan?.diff.findings, "Undo");
  const riskConsent = useRiskConsent(plan?.diff.risks);
  const whyDisabled = isSettled
    ? (error?.message ??
      (plan
        ? (!plan.diff.changed && "There is nothing to change.") || gate.whyNot || consent.whyNot || riskConsent.whyNot
        : "The preview has not loaded yet."))
    : "Choose a value for each field first.";

  return (
    <Dialog
      isWide
      title={`Undo v${version.number} of ${app}?`}
      description={`Only what v${version.number} changed is taken back, and later changes stay. The result goes live at once, as a new version.`}
      onClose={onClose}
      progress={undo}
      submit={{
        label: `Undo v${version.number}`,
        whyDisabled,
        onSubmit: handleSubmit(({ message }) =>
          undo.mutate({
            ...input,
            body: { ...input.body, base_version: plan?.live_version, message, override_reason: gate.overrideReason },
          }),
        ),
      }}
    >
      <TextField label="Reason (optional)" {...register("message")} maxLength={2000} />
      {settlement.conflicts.length > 0 && (
        <Callout tone="warn" title="Later versions changed these fields again. Choose a value for each." />
      )}
      <ConflictList
        settlement={settlement}
        labels={{ live: `Keep v${live.version}'s`, proposed: `Go back to v${version.number - 1}'s` }}
      />
      <ErrorNote error={error} />
      {isSettled && !plan && !error && <Loading />}
      {plan?.diff.changed === false && <Callout title="The live config would stay as it is" />}
      {plan?.diff.changed && (
        <>
          {gate.notes}
          <FindingList findings={plan.diff.findings}>{consent.checkbox}</FindingList>
          <RiskList risks={plan.diff.risks}>{riskConsent.checkbox}</RiskList>
          <OvertakesNote app={app} content={plan.content} />
          <Review
            changes={plan.diff.changes}
            before={{ label: `v${plan.live_version} (live)`, text: plan.live_content }}
            after={{ label: "After the undo", text: plan.content }}
          />
        </>
      )}
    </Dialog>
  );
}

export function UndoButton({ version }: { version: VersionDetail }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const live = useRead(getConfig, { params: { app: useApp().name } }, { enabled: isOpen });
  if (!useCan("config.edit") || version.number === 1) return null;
  return (
    <>
      <Button isBusy={live.isLoading} onClick={() => setOpen(true)}>
        <Undo2 /> Undo this change…
      </Button>
      {isOpen && live.data && (
        <UndoDialog key={live.data.version} version={version} live={live.data} onClose={() => setOpen(false)} />
      )}
    </>
  );
}
