"use client";

import { useId, type ReactNode } from "react";
import { useWatch } from "react-hook-form";
import { idProblem } from "@/components/admin/category-dialog";
import { useKnownEmails } from "@/components/admin/use-people";
import { useKeptForm } from "@/components/shell/kept";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Dialog } from "@/components/ui/dialog";
import { SelectField, Suggestions, TextArea, TextField } from "@/components/ui/field";
import { FormListField } from "@/components/ui/list-field";
import { toast } from "@/components/ui/toast";
import { useRead, useWrite } from "@/lib/client/queries";
import { listApps } from "@/lib/contracts/apps";
import { listGroups } from "@/lib/contracts/groups";
import { putPolicy, type PolicyView } from "@/lib/contracts/policies";
import { MAX_EXPRESSION_LENGTH, type Effect } from "@/lib/domain/policies/policy";
import { expressionFor, templateProblem, TEMPLATES, type TemplateValues } from "@/lib/domain/policies/templates";
import { PolicyTrial } from "./policy-trial";
import { initialValue, TemplateInput } from "./template-fields";

const EFFECT_OPTIONS = [
  { value: "deny", label: "Forbid the change" },
  { value: "review", label: "Require a review" },
  { value: "auto_approve", label: "Approve the request at once" },
];

const VARIABLES_HINT =
  'It can use app, changes, risks, findings, destinations, config, actor, via, now and goes_live. Leave rollbacks open with via != "rollback".';

/** A template's values are fields of the form too, with this before their names. */
const PREFIX = "value_";

type Values = {
  name: string;
  /** Empty when the expression is written by hand. */
  templateId: string;
  when: string;
  effect: Effect;
  message: string;
  approvals: number;
  emails: string[];
  groups: string[];
} & Partial<Record<`${typeof PREFIX}${string}`, string>>;

/** The form that made a policy, unless its expression has since become another. */
export function templateIdOf({ template, when, effect }: PolicyView): string {
  const source = template && Object.hasOwn(TEMPLATES, template.id) ? TEMPLATES[template.id] : undefined;
  return template && source?.effect === effect && expressionFor(source, template.values) === when ? template.id : "";
}

function startingValues(templateId: string, policy: PolicyView | undefined): Values {
  const template = TEMPLATES[templateId];
  const initial = Object.fromEntries(template?.fields.map((field) => [field.name, initialValue(field)]) ?? []);
  const values = { ...initial, environment: template?.environment ?? "", ...policy?.template?.values };
  const { name = "", effect = "deny", message = "" } = policy ?? template ?? {};
  return {
    ...Object.fromEntries(Object.entries(values).map(([field, value]) => [PREFIX + field, value])),
    name,
    templateId,
    when: policy?.when ?? "",
    effect,
    message,
    approvals: policy?.approvals ?? 1,
    emails: policy?.approvers.emails ?? [],
    groups: policy?.approvers.groups ?? [],
  };
}

type PolicyDialogProps = { templateId: string; policy?: PolicyView; takenNames?: string[]; onClose: () => void };

export function PolicyDialog({ templateId, policy, takenNames = [], onClose }: PolicyDialogProps): ReactNode {
  const form = useKeptForm(
    `policy:${policy?.name ?? ""}:${policy?.updated_at ?? templateId}`,
    startingValues(templateId, policy),
  );
  const { register, control, setValue, handleSubmit } = form;
  const current = useWatch({ control }) as Values;
  const save = useWrite(putPolicy, ({ name }) => {
    form.forget();
    toast(`${name} is in force`);
    onClose();
  });
  const emails = useKnownEmails();
  const groups = useRead(listGroups, { query: { limit: 200 } }).data?.items.map(({ name }) => name);
  const apps = useRead(listApps, { query: { limit: 200 } }).data?.items;
  const environments = [...new Set(apps?.map(({ environment }) => environment))].filter(Boolean);
  const listId = useId();

  const template = TEMPLATES[current.templateId];
  const names = ["environment", ...(template?.fields.map(({ name }) => name) ?? [])];
  const values = Object.fromEntries(
    names.map((name) => [name, current[`${PREFIX}${name}`]?.trim() ?? ""]),
  ) satisfies TemplateValues;
  const problem = template && templateProblem(template, values);
  const hasInput = template?.fields.some(({ name }) => values[name]);
  const when = template ? expressionFor(template, values) : current.when;
  const isReview = current.effect === "review";
  const nameProblem = policy ? undefined : idProblem(current.name, takenNames);
  const lacksOwners = template?.needsOwners && current.emails.length + current.groups.length === 0;
  const isUnused = apps && values.environment && !environments.includes(values.environment);

  const onSubmit = handleSubmit(({ name, effect, message, approvals, emails, groups }) =>
    save.mutate({
      params: { name },
      body: {
        when,
        effect,
        message,
        ...(isReview && { approvals, approvers: { emails, groups } }),
        template: template && { id: current.templateId, values },
      },
    }),
  );
  function writeByHand(): void {
    setValue("when", when);
    setValue("templateId", "");
  }

  return (
    <Dialog
      isPanel
      title={template?.title ?? (policy ? `Edit ${policy.name}` : "A policy of your own")}
      description={template?.description ?? "It applies to each change for which its CEL expression is true."}
      onClose={onClose}
      progress={save}
      submit={{
        label: "Save policy",
        whyDisabled: nameProblem ?? problem ?? (lacksOwners && "Name its owners first."),
        onSubmit,
      }}
    >
      <div className="grid gap-4 sm:grid-cols-2">
        <TextField label="Name" isCode required readOnly={Boolean(policy)} error={nameProblem} {...register("name")} />
        {template ? (
          <TextField
            label="Only in the environment"
            placeholder="Every app"
            list={listId}
            hint={isUnused && "No app has this environment yet. Set it on an app's Manage tab."}
            {...register(`${PREFIX}environment`)}
          />
        ) : (
          <SelectField label="Effect" options={EFFECT_OPTIONS} {...register("effect")} />
        )}
        {template?.fields.map((field) => (
          <TemplateInput
            key={field.name}
            field={field}
            value={current[`${PREFIX}${field.name}`] ?? ""}
            onChange={(value) => setValue(`${PREFIX}${field.name}`, value)}
          />
        ))}
      </div>
      {problem && hasInput && <Callout tone="warn" title={problem} />}
      <Suggestions id={listId} values={environments} />
      {!template && (
        <TextArea
          label="When"
          isCode
          required
          rows={5}
          maxLength={MAX_EXPRESSION_LENGTH}
          hint={VARIABLES_HINT}
          {...register("when")}
        />
      )}
      {isReview && (
        <div className="grid gap-4 sm:grid-cols-[1fr_1fr_6rem]">
          <FormListField label="Owning groups" suggestions={groups} control={control} name="groups" />
          <FormListField
            label="Owners"
            placeholder={template?.needsOwners || current.groups.length > 0 ? undefined : "Any approver"}
            suggestions={emails}
            control={control}
            name="emails"
          />
          <TextField
            label="Approvals"
            type="number"
            min={1}
            max={10}
            required
            {...register("approvals", { valueAsNumber: true })}
          />
        </div>
      )}
      <TextField
        label="Message"
        required
        maxLength={500}
        hint="Whoever makes such a change reads this."
        {...register("message")}
      />
      {!problem && <PolicyTrial when={when} effect={current.effect} />}
      {template && !problem && (
        <details className="space-y-2 text-xs">
          <summary className="cursor-pointer py-1 text-muted">The expression</summary>
          <pre className="rounded-md bg-sunken p-3 wrap-anywhere whitespace-pre-wrap">{when}</pre>
          <Button size="small" onClick={writeByHand}>
            Edit it by hand
          </Button>
        </details>
      )}
    </Dialog>
  );
}
