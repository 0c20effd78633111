"use client";

import { useState, type ReactNode } from "react";
import { useKnownEmails } from "@/components/admin/use-people";
import { Checkbox } from "@/components/ui/field";
import { FormCard } from "@/components/ui/form-card";
import { ListField } from "@/components/ui/list-field";
import { Loaded } from "@/components/ui/states";
import { toast } from "@/components/ui/toast";
import { useRead, useWrite } from "@/lib/client/queries";
import { getAccess, putAccess } from "@/lib/contracts/apps";
import { listGroups } from "@/lib/contracts/groups";
import type { AccessRules, Rule } from "@/lib/domain/access/rules";

type RuleFieldsProps = { legend: string; rule: Rule; onChange: (rule: Rule) => void };

function RuleFields({ legend, rule, onChange }: RuleFieldsProps): ReactNode {
  const emails = useKnownEmails();
  const groups = useRead(listGroups, { query: { limit: 200 } }).data?.items.map(({ name }) => name);
  const list = (
    field: Exclude<keyof Rule, "everyone">,
  ): { values: string[]; onChange: (values: string[]) => void } => ({
    values: rule[field],
    onChange: (values) => onChange({ ...rule, [field]: values }),
  });
  return (
    <fieldset className="min-w-0 space-y-3">
      <legend className="mb-1 font-medium">{legend}</legend>
      <Checkbox
        label="Every member"
        checked={rule.everyone}
        onChange={({ target }) => onChange({ ...rule, everyone: target.checked })}
      />
      <ListField
        label="These people"
        placeholder="Type an email and press Enter"
        suggestions={emails}
        {...list("emails")}
      />
      <ListField
        label="These groups"
        placeholder="Type a group's name and press Enter"
        suggestions={groups}
        {...list("groups")}
      />
      <div className="grid gap-3 lg:grid-cols-2">
        <ListField label="But never these people" suggestions={emails} {...list("deny_emails")} />
        <ListField label="And never these groups" suggestions={groups} {...list("deny_groups")} />
      </div>
    </fieldset>
  );
}

function AccessForm({ app, saved }: { app: string; saved: AccessRules }): ReactNode {
  const [edited, setEdited] = useState<AccessRules>();
  const rules = edited ?? saved;
  const save = useWrite(putAccess, () => toast("Access saved"));
  return (
    <FormCard
      title="Self-service access"
      description="These rules are for members. Admins, approvers and auditors see every app. A denial always wins."
      label="Save access"
      progress={save}
      onSubmit={() => save.mutate({ params: { app }, body: rules }, { onSuccess: () => setEdited(undefined) })}
    >
      <div className="grid gap-6 md:grid-cols-2">
        <RuleFields
          legend="Who can view the live config"
          rule={rules.view}
          onChange={(view) => setEdited({ ...rules, view })}
        />
        <RuleFields
          legend="Who can also request changes"
          rule={rules.request}
          onChange={(request) => setEdited({ ...rules, request })}
        />
      </div>
    </FormCard>
  );
}

export function AccessCard({ app }: { app: string }): ReactNode {
  return (
    <Loaded query={useRead(getAccess, { params: { app } })}>{(saved) => <AccessForm app={app} saved={saved} />}</Loaded>
  );
}
