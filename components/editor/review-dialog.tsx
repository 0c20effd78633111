"use client";

import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import type { UseFormRegister, UseFormReturn } from "react-hook-form";
import { useErrorConsent } from "@/components/diff/finding-list";
import { Review } from "@/components/diff/review";
import { PolicyNotes } from "@/components/policies/policy-notes";
import { usePolicyGate } from "@/components/policies/use-policy-gate";
import { OvertakesNote } from "@/components/requests/overtakes-note";
import { TimesFields, type Times } from "@/components/requests/timing";
import { useKeptForm } from "@/components/shell/kept";
import { Callout } from "@/components/ui/callout";
import { Dialog } from "@/components/ui/dialog";
import { Checkbox, TextArea, TextField } from "@/components/ui/field";
import { Loaded } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { useRead, useWrite } from "@/lib/client/queries";
import type { App } from "@/lib/contracts/apps";
import {
  amendRequest,
  submitRequest,
  type ChangeRequest,
  type ChangeRequestDetail,
} from "@/lib/contracts/change-requests";
import { previewConfig, putConfig } from "@/lib/contracts/configs";
import { useAmended } from "./amending-note";
import { explanationName, type Draft } from "./drafts";
import { MergeDraftButton } from "./merge-draft-button";
import { OvertakenNote } from "./overtaken-note";
import { ProblemList } from "./problem-list";

export type Intent = "save" | "request";

type ReviewDialogProps = {
  app: App;
  draft: Draft;
  intent: Intent;
  onAskInstead: () => void;
  onDone: () => void;
  onClose: () => void;
};

type Values = Times & { message: string; title: string; description: string; followLive: boolean };

const MAX_TITLE_LENGTH = 200;

function Explanation({ intent, register }: { intent: Intent; register: UseFormRegister<Values> }): ReactNode {
  if (intent === "save")
    return (
      <TextField
        label="Message (optional)"
        {...register("message")}
        maxLength={2000}
        placeholder="Why is this changing?"
      />
    );
  return (
    <>
      <TextField
        label="Title"
        {...register("title")}
        required
        maxLength={MAX_TITLE_LENGTH}
        placeholder="What should change?"
      />
      <TextArea
        label="Description (optional)"
        {...register("description")}
        rows={2}
        maxLength={5000}
        placeholder="What should the approver know?"
      />
      <Checkbox
        label="Keep it up to date"
        hint="If another change goes live first, this one is merged onto it for you."
        {...register("followLive")}
      />
    </>
  );
}

/** No policy approves a thread that a person has rejected or sent back. */
function wasObjectedTo(request: ChangeRequestDetail | undefined): boolean {
  if (!request) return false;
  return (
    request.comments.some(({ kind }) => kind !== "comment") ||
    request.thread.some(({ status }) => status === "rejected")
  );
}

/** Shows the diff against the live config, and then saves the draft or submits it for approval. */
export function ReviewDialog({ app, draft, intent, onAskInstead, onDone, onClose }: ReviewDialogProps): ReactNode {
  const router = useRouter();
  const params = { app: app.name };
  const preview = useRead(
    previewConfig,
    { params, query: { include: "text", via: intent === "save" ? "edit" : "request" }, body: { content: draft.text } },
    { gcTime: 0 },
  );
  const summary = draft.summary?.slice(0, MAX_TITLE_LENGTH) ?? "";
  const form = useKeptForm<Values>(explanationName(app.name, draft), {
    message: summary,
    title: draft.amends?.title ?? summary,
    description: draft.amends?.description ?? "",
    followLive: draft.amends?.followLive ?? true,
    applyAt: draft.amends?.applyAt ?? "",
    revertAt: draft.amends?.revertAt ?? "",
  });
  const { register, handleSubmit, getValues, setValue } = form;
  const newest = useAmended(draft);
  const amended = newest?.actions.amend.allowed ? newest : undefined;
  const policies =
    preview.data?.policies.filter(({ effect }) => effect !== "auto_approve" || !wasObjectedTo(amended)) ?? [];
  const gate = usePolicyGate(app.name, intent === "save" ? policies : [], () => {
    if (getValues("message")) setValue("title", getValues("message").slice(0, MAX_TITLE_LENGTH));
    onAskInstead();
  });
  const [acceptedVersion, setAcceptedVersion] = useState<number>();
  const save = useWrite(putConfig, ({ changed, version }) => {
    toast(changed ? `Saved as v${version.number}` : "Nothing changed");
    gate.forget();
    onDone();
  });
  function showRequest({ id, number, revision, status }: ChangeRequest): void {
    toast(
      status !== "pending"
        ? "Decided by a policy"
        : revision > 1
          ? `Submitted revision ${revision} of #${number}`
          : "Submitted for approval",
    );
    onDone();
    router.push(`/requests/${id}`);
  }
  const submit = useWrite(submitRequest, showRequest);
  const amend = useWrite(amendRequest, showRequest);

  const liveVersion = preview.data?.text?.live_version ?? draft.baseVersion;
  const isOvertaken = liveVersion !== draft.baseVersion;
  const problems = preview.error?.code === "invalid_config" ? preview.error.details : undefined;
  const consent = useErrorConsent(preview.data?.findings, intent === "save" ? "Save" : "Submit");
  const whyDisabled =
    (problems && "Fix the problems first.") ??
    (((!preview.data || (draft.amends && !newest)) && "The diff has not loaded yet.") ||
      (!preview.data?.changed && "There is nothing to change.") ||
      (isOvertaken && acceptedVersion !== liveVersion && `Confirm first that this may replace v${liveVersion}.`) ||
      gate.whyNot ||
      (policies.some(({ effect }) => effect === "deny") && intent === "request" && "A policy forbids this.") ||
      consent.whyNot);

  const onSubmit = handleSubmit(({ message, title, description, followLive, applyAt, revertAt }) => {
    const body = { base_version: liveVersion, content: draft.text };
    const request = {
      ...body,
      title,
      description,
      follow_live: followLive,
      apply_at: applyAt || null,
      revert_at: revertAt || null,
    };
    if (intent === "save") save.mutate({ params, body: { ...body, message, override_reason: gate.overrideReason } });
    else if (amended) amend.mutate({ params: { id: amended.id }, body: request });
    else submit.mutate({ params, body: request });
  });

  const { isPending, error } = intent === "save" ? save : amended ? amend : submit;
  const asking = amended
    ? { title: `Amend request #${amended.number}`, label: `Submit revision ${amended.revision + 1}` }
    : { title: `Request a change to ${app.name}`, label: "Submit for approval" };
  return (
    <Dialog
      isWide
      title={intent === "save" ? `Save changes to ${app.name}` : asking.title}
      description={
        intent === "save"
          ? "This becomes the live config at once."
          : policies.some(({ effect }) => effect === "auto_approve")
            ? "A policy approves this, so it will not wait for anyone."
            : "Nothing changes until it is approved."
      }
      onClose={onClose}
      progress={{ isPending, error: error?.code === "version_conflict" && isOvertaken ? null : error }}
      submit={{
        label: intent === "save" ? `Save as v${liveVersion + 1}` : asking.label,
        whyDisabled,
        onSubmit,
      }}
    >
      <Explanation intent={intent} register={register} />
      {intent === "request" && <TimesFields form={form as unknown as UseFormReturn<Times>} />}
      {intent === "save" ? gate.notes : <PolicyNotes policies={policies} />}
      {(intent === "save" || policies.some(({ effect }) => effect === "auto_approve")) && (
        <OvertakesNote app={app.name} content={preview.data?.text?.content ?? draft.text} except={amended?.id} />
      )}
      {isOvertaken && (
        <OvertakenNote
          app={app}
          baseVersion={draft.baseVersion}
          liveVersion={liveVersion}
          actions={
            preview.data?.text && (
              <MergeDraftButton
                app={app}
                draft={draft}
                live={{ version: liveVersion, content: preview.data.text.live_content }}
              />
            )
          }
        >
          <Checkbox
            label={`I have read the diff against v${liveVersion} below, and all of it is intended`}
            checked={acceptedVersion === liveVersion}
            onChange={({ target }) => setAcceptedVersion(target.checked ? liveVersion : undefined)}
          />
        </OvertakenNote>
      )}
      <ProblemList problems={problems} />
      {!problems && (
        <Loaded query={preview}>
          {({ changed, text, ...diff }) =>
            changed && text ? (
              <Review
                {...diff}
                consent={consent.checkbox}
                before={{ label: `v${liveVersion} (live)`, text: text.live_content }}
                after={{ label: "Your version", text: text.content }}
              />
            ) : (
              <Callout title="This is the same as the live config" />
            )
          }
        </Loaded>
      )}
    </Dialog>
  );
}
