"use client";

import type { ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { CopyDialog } from "@/components/ui/copy-box";
import { Dialog } from "@/components/ui/dialog";
import { Checkbox, SelectField, TextField } from "@/components/ui/field";
import { useWrite } from "@/lib/client/queries";
import { createWebhook } from "@/lib/contracts/notifications";
import { TOPICS, type Topic } from "@/lib/domain/notifications";

const TOPIC_LABELS: Record<Topic, string> = {
  "request.submitted": "A request is submitted",
  "request.commented": "A request gets a comment",
  "request.changes_requested": "Changes to a request are asked for",
  "request.decided": "A request is decided",
  "request.overtaken": "A request is overtaken",
  "request.stale": "A request goes stale",
  "request.taken_back": "An applied request is undone or rolled back",
  "request.revert_failed": "A temporary change cannot be reverted",
  "policy.overridden": "An admin overrides a policy",
  "config.rolled_back": "A config is rolled back",
  "drift.reported": "A gateway's file was edited by hand, or it runs more than its file",
  "rollout.halted": "A rollout halts",
  "delivery.failed": "A version fails at a gateway, or a gateway goes down",
};

const KINDS = [
  { value: "standard", label: "Standard Webhooks, signed" },
  { value: "slack", label: "Slack incoming webhook" },
];

type Values = { name: string; url: string; kind: "standard" | "slack"; topics: Topic[] };

export function WebhookDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { register, handleSubmit, control } = useForm<Values>({ defaultValues: { topics: [...TOPICS] } });
  const topics = useWatch({ control, name: "topics" });
  const create = useWrite(createWebhook, ({ kind }) => kind === "slack" && onClose());
  if (create.data)
    return (
      <CopyDialog
        title="Copy the signing secret now"
        description="Your receiver checks each message with it. It is not shown again."
        onClose={onClose}
        label="Signing secret"
        text={create.data.secret}
      />
    );

  const onSubmit = handleSubmit((body) => create.mutate({ body }));
  return (
    <Dialog
      title="New webhook"
      description="Messages hold names, titles and a link, and nothing from a config."
      onClose={onClose}
      progress={create}
      submit={{ label: "Add webhook", whyDisabled: topics.length === 0 && "Choose at least one occasion.", onSubmit }}
    >
      <TextField label="Name" {...register("name")} required maxLength={100} placeholder="Who gets the messages" />
      <TextField
        label="Address"
        {...register("url")}
        type="url"
        required
        isCode
        hint="It is stored encrypted, and only its host is shown again."
      />
      <SelectField label="Format" {...register("kind")} options={KINDS} />
      <fieldset>
        <legend className="mb-1 text-xs font-medium">Send a message when</legend>
        {TOPICS.map((topic) => (
          <Checkbox key={topic} label={TOPIC_LABELS[topic]} value={topic} {...register("topics")} />
        ))}
      </fieldset>
    </Dialog>
  );
}
