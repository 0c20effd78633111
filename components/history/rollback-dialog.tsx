"use client";

import { History } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { FindingList, useErrorConsent } from "@/components/diff/finding-list";
import { Review } from "@/components/diff/review";
import { RiskList, useRiskConsent } from "@/components/diff/risk-list";
import { useAskInstead } from "@/components/editor/drafts";
import { usePolicyGate } from "@/components/policies/use-policy-gate";
import { OvertakesNote } from "@/components/requests/overtakes-note";
import { useKeptForm } from "@/components/shell/kept";
import { useCan } from "@/components/shell/viewer";
import { Callout } from "@/components/ui/callout";
import { Dialog } from "@/components/ui/dialog";
import { DialogButton } from "@/components/ui/dialog-button";
import { Checkbox, TextField } from "@/components/ui/field";
import { Loaded } from "@/components/ui/states";
import { exactTime } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { useRead, useWrite } from "@/lib/client/queries";
import { actorName, plural } from "@/lib/client/wording";
import { previewRollback, rollBack, type SecretsMode, type Version } from "@/lib/contracts/configs";
import type { Change } from "@/lib/domain/diff/field-diff";
import { findMarkers } from "@/lib/domain/document/markers";

/** The paths at which an old credential would be live again: in place of today's, or inside something that comes back. */
function returningSecrets(changes: Change[]): string[] {
  return changes
    .filter(({ before, after }) => {
      const current = new Set(findMarkers(JSON.stringify(before)).map(({ id }) => id));
      return (
        !(Array.isArray(before) && Array.isArray(after)) &&
        findMarkers(JSON.stringify(after)).some(({ id }) => !current.has(id))
      );
    })
    .map(({ path }) => path);
}

type CredentialsProps = { paths: string[]; target: number; mode: SecretsMode; onChange: (mode: SecretsMode) => void };

function Credentials({ paths, target, mode, onChange }: CredentialsProps): ReactNode {
  if (paths.length === 0 && mode === "restore") return <p className="text-muted">No credential would change back.</p>;
  const choice = (value: SecretsMode, label: string): ReactNode => (
    <Checkbox type="radio" name="secrets" label={label} checked={mode === value} onChange={() => onChange(value)} />
  );
  return (
    <Callout
      tone={paths.length > 0 ? "warn" : "neutral"}
      title={
        paths.length > 0
          ? `Credentials would change back in ${plural(paths.length, "place")}`
          : "No credential would change back"
      }
    >
      {paths.length > 0 && (
        <ul aria-label="Credentials that would change back" className="font-mono text-xs">
          {paths.map((path, index) => (
            <li key={index}>{path}</li>
          ))}
        </ul>
      )}
      <div role="radiogroup" aria-label="Credentials">
        {choice("restore", `Restore those of v${target}`)}
        {choice("keep_current", "Keep today's, wherever both versions have one")}
      </div>
    </Callout>
  );
}

type RollbackProps = { app: string; number: number; onClose: () => void };

export function RollbackDialog({ app, number, onClose }: RollbackProps): ReactNode {
  const router = useRouter();
  const params = { app };
  const [secrets, setSecrets] = useState<SecretsMode>("restore");
  // The preview holds still while it is read. If it is overtaken, the rollback is refused and the new one is shown.
  const preview = useRead(
    previewRollback,
    { params, query: { version_id: String(number), secrets } },
    { gcTime: 0, staleTime: Infinity, keepsPrevious: true },
  );
  const { register, handleSubmit, forget } = useKeptForm(`rollback:${app}:${number}`, { message: "" });
  const plan = preview.isPlaceholderData ? undefined : preview.data;
  // Policies have notes of their own, with the ways on.
  const blockers = preview.data?.blockers.filter(({ code }) => code !== "policy_blocked") ?? [];
  const askInstead = useAskInstead(app);
  const gate = usePolicyGate(app, plan?.diff.policies, () => {
    if (!plan) return;
    askInstead({
      text: plan.content,
      baseVersion: plan.live_version,
      baseText: plan.live_content,
      summary: `Go back to v${number}`,
    });
    onClose();
  });
  const rollback = useWrite(rollBack, ({ version }) => {
    forget();
    gate.forget();
    toast(`Rolled back to v${number}, as v${version.number}`);
    onClose();
    router.push(`/apps/${params.app}/audit-log`);
  });
  const target = preview.data?.target;
  const origin = target ? `v${number} was made by ${actorName(target.actor)} on ${exactTime(target.created_at)}. ` : "";
  const consent = useErrorConsent(plan?.diff.findings, "Roll back");
  const riskConsent = useRiskConsent(plan?.diff.risks);
  const whyDisabled = plan
    ? (blockers[0]?.message ??
      ((!plan.diff.changed && "There is nothing to change.") || gate.whyNot || consent.whyNot || riskConsent.whyNot))
    : "The preview has not loaded yet.";
  const overtaken = rollback.error?.code === "version_conflict" && {
    message: "Someone saved a new version just now. Check the new diff, and confirm again.",
  };

  return (
    <Dialog
      isWide
      title={`Roll back ${params.app} to v${number}?`}
      description={`${origin}Its content goes live at once, as a new version.`}
      onClose={onClose}
      progress={{ isPending: rollback.isPending, error: overtaken || rollback.error }}
      submit={{
        label: `Roll back to v${number}`,
        whyDisabled,
        onSubmit: handleSubmit(({ message }) =>
          rollback.mutate({
            params,
            body: {
              version_id: String(number),
              base_version: plan?.live_version,
              secrets,
              message,
              override_reason: gate.overrideReason,
            },
          }),
        ),
      }}
    >
      <TextField label="Reason (optional)" {...register("message")} maxLength={2000} />
      <Loaded query={preview}>
        {({ diff, content, live_content: liveContent, live_version: liveVersion }) => (
          <>
            {blockers.length > 0 && (
              <Callout tone="bad" title="This rollback is blocked">
                <ul className="list-inside list-disc">
                  {blockers.map(({ message }) => (
                    <li key={message}>{message}</li>
                  ))}
                </ul>
              </Callout>
            )}
            {gate.notes}
            <FindingList findings={diff.findings}>{consent.checkbox}</FindingList>
            <RiskList risks={diff.risks}>{riskConsent.checkbox}</RiskList>
            <Credentials paths={returningSecrets(diff.changes)} target={number} mode={secrets} onChange={setSecrets} />
            {diff.changed && <OvertakesNote app={app} content={content} />}
            {diff.changed ? (
              <Review
                changes={diff.changes}
                before={{ label: `v${liveVersion} (live)`, text: liveContent }}
                after={{ label: "After the rollback", text: content }}
              />
            ) : (
              <Callout title="The live config would stay as it is" />
            )}
          </>
        )}
      </Loaded>
    </Dialog>
  );
}

/** It opens even when the rollback is blocked, because the dialog is where the blockers are explained. */
export function RollbackButton({ version, isCompact }: { version: Version; isCompact?: boolean }): ReactNode {
  const app = useApp();
  const isLive = app.live_version === version.number;
  if (!useCan("config.edit") || isLive) return null;
  return (
    <DialogButton
      size={isCompact ? "small" : "normal"}
      aria-label={`Roll back to v${version.number}…`}
      dialog={(close) => <RollbackDialog app={app.name} number={version.number} onClose={close} />}
    >
      <History /> {isCompact ? "Roll back" : `Roll back to v${version.number}…`}
    </DialogButton>
  );
}
