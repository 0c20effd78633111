"use client";

import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import { useForm, type UseFormRegister } from "react-hook-form";
import { useErrorConsent } from "@/components/diff/finding-list";
import { Review } from "@/components/diff/review";
import { Callout } from "@/components/ui/callout";
import { Dialog } from "@/components/ui/dialog";
import { Checkbox, TextArea, TextField } from "@/components/ui/field";
import { Loaded } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { useRead, useWrite } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import type { App } from "@/lib/contracts/apps";
import { submitRequest } from "@/lib/contracts/change-requests";
import { previewConfig, putConfig } from "@/lib/contracts/configs";
import type { Draft } from "./drafts";
import { MergeDraftButton } from "./merge-draft-button";
import { OvertakenNote } from "./overtaken-note";
import { ProblemList } from "./problem-list";

export type Intent = "save" | "request";

type ReviewDialogProps = { app: App; draft: Draft; intent: Intent; onDone: () => void; onClose: () => void };

type Values = { message: string; title: string; description: string };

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
      <TextField label="Title" {...register("title")} required maxLength={200} placeholder="What should change?" />
      <TextArea
        label="Description (optional)"
        {...register("description")}
        rows={2}
        maxLength={5000}
        placeholder="What should the approver know?"
      />
    </>
  );
}

/** Shows the diff against the live config, and then saves the draft or submits it for approval. */
export function ReviewDialog({ app, draft, intent, onDone, onClose }: ReviewDialogProps): ReactNode {
  const router = useRouter();
  const params = { app: app.name };
  const preview = useRead(
    previewConfig,
    { params, query: { include: "text" }, body: { content: draft.text } },
    { gcTime: 0 },
  );
  const { register, handleSubmit } = useForm<Values>();
  const [acceptedVersion, setAcceptedVersion] = useState<number>();
  const save = useWrite(putConfig, ({ changed, version }) => {
    toast(changed ? `Saved as v${version.number}` : "Nothing changed");
    onDone();
  });
  const submit = useWrite(submitRequest, ({ id }) => {
    toast("Submitted for approval");
    onDone();
    router.push(`/requests/${id}`);
  });

  const liveVersion = preview.data?.text?.live_version ?? draft.baseVersion;
  const isOvertaken = liveVersion !== draft.baseVersion;
  const problems = preview.error?.code === "invalid_config" ? preview.error.details : undefined;
  const consent = useErrorConsent(preview.data?.findings, intent === "save" ? "Save" : "Submit");
  const whyDisabled =
    (problems && "Fix the problems first.") ??
    ((!preview.data && "The diff has not loaded yet.") ||
      (!preview.data?.changed && "There is nothing to change.") ||
      (isOvertaken && acceptedVersion !== liveVersion && `Confirm first that this may replace v${liveVersion}.`) ||
      consent.whyNot);

  const onSubmit = handleSubmit(({ message, title, description }) => {
    const body = { base_version: liveVersion, content: draft.text };
    if (intent === "save") save.mutate({ params, body: { ...body, message } });
    else submit.mutate({ params, body: { ...body, title, description } });
  });

  const { isPending, error } = intent === "save" ? save : submit;
  return (
    <Dialog
      isWide
      title={intent === "save" ? `Save changes to ${app.name}` : `Request a change to ${app.name}`}
      description={
        intent === "save"
          ? "This becomes the live config at once."
          : `Nothing changes until it has ${plural(app.required_approvals, "approval")}.`
      }
      onClose={onClose}
      progress={{ isPending, error: error?.code === "version_conflict" && isOvertaken ? null : error }}
      submit={{
        label: intent === "save" ? `Save as v${liveVersion + 1}` : "Submit for approval",
        whyDisabled,
        onSubmit,
      }}
    >
      <Explanation intent={intent} register={register} />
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
