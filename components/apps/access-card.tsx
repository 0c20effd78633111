"use client";

import type { ReactNode } from "react";
import { useForm, type UseFormReturn } from "react-hook-form";
import { useKnownEmails } from "@/components/admin/use-people";
import { Checkbox } from "@/components/ui/field";
import { FormCard } from "@/components/ui/form-card";
import { FormListField } from "@/components/ui/list-field";
import { Loaded } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { useRead, useWrite } from "@/lib/client/queries";
import { getAccess, putAccess } from "@/lib/contracts/apps";
import { listGroups } from "@/lib/contracts/groups";
import type { AccessRules } from "@/lib/domain/access/rules";

type RuleFieldsProps = { legend: string; rule: keyof AccessRules; form: UseFormReturn<AccessRules> };

function RuleFields({ legend, rule, form: { control, register } }: RuleFieldsProps): ReactNode {
  const emails = useKnownEmails();
  const groups = useRead(listGroups, { query: { limit: 200 } }).data?.items.map(({ name }) => name);
  return (
    <fieldset className="min-w-0 space-y-3">
      <legend className="mb-1 font-medium">{legend}</legend>
      <Checkbox label="Every member" {...register(`${rule}.everyone`)} />
      <FormListField
        label="These people"
        placeholder="Type an email and press Enter"
        suggestions={emails}
        control={control}
        name={`${rule}.emails`}
      />
      <FormListField
        label="These groups"
        placeholder="Type a group's name and press Enter"
        suggestions={groups}
        control={control}
        name={`${rule}.groups`}
      />
      <div className="grid gap-3 lg:grid-cols-2">
        <FormListField
          label="But never these people"
          suggestions={emails}
          control={control}
          name={`${rule}.deny_emails`}
        />
        <FormListField
          label="And never these groups"
          suggestions={groups}
          control={control}
          name={`${rule}.deny_groups`}
        />
      </div>
    </fieldset>
  );
}

function AccessForm({ app, saved }: { app: string; saved: AccessRules }): ReactNode {
  const form = useForm({ values: saved, resetOptions: { keepDirtyValues: true } });
  const save = useWrite(putAccess, () => toast("Access saved"));
  return (
    <FormCard
      title="Self-service access"
      description="These rules are for members. Admins, approvers and auditors see every app. A denial always wins."
      label="Save access"
      progress={save}
      onSubmit={form.handleSubmit((body) =>
        save.mutate({ params: { app }, body }, { onSuccess: () => form.reset(undefined, { keepDirtyValues: false }) }),
      )}
    >
      <div className="grid gap-6 md:grid-cols-2">
        <RuleFields legend="Who can view the live config" rule="view" form={form} />
        <RuleFields legend="Who can also request changes" rule="request" form={form} />
      </div>
    </FormCard>
  );
}

export function AccessCard({ app }: { app: string }): ReactNode {
  return (
    <Loaded query={useRead(getAccess, { params: { app } })}>{(saved) => <AccessForm app={app} saved={saved} />}</Loaded>
  );
}
