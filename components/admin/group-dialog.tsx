"use client";

import type { ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { Dialog } from "@/components/ui/dialog";
import { ErrorNote } from "@/components/ui/error-note";
import { TextField } from "@/components/ui/field";
import { FormListField } from "@/components/ui/list-field";
import { useRead, useWrite } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import type { ResponseOf } from "@/lib/contracts/endpoint";
import { matchGroup, putGroup, type Group } from "@/lib/contracts/groups";
import type { GroupDefinition } from "@/lib/domain/access/groups";
import { idProblem } from "./category-dialog";
import { useKnownEmails } from "./use-people";

function Matches({ count, people }: ResponseOf<typeof matchGroup>): ReactNode {
  return (
    <div className="rounded-lg border text-xs">
      <p role="status" className="px-3 py-2 font-medium">
        {count === 0 ? "Nobody matches yet" : `${plural(count, "person matches", "people match")} now`}
      </p>
      {count > 0 && (
        <ul aria-label="People who match" tabIndex={0} className="max-h-44 divide-y overflow-y-auto border-t">
          {people.map(({ id, email, reason }) => (
            <li key={id} className="flex flex-wrap justify-between gap-x-4 px-3 py-1.5 wrap-anywhere">
              {email} <span className="text-muted">{reason}</span>
            </li>
          ))}
          {count > people.length && <li className="px-3 py-1.5 text-muted">and {count - people.length} more</li>}
        </ul>
      )}
    </div>
  );
}

type GroupDialogProps = { group?: Group; takenNames?: string[]; onClose: () => void };

export function GroupDialog({ group, takenNames = [], onClose }: GroupDialogProps): ReactNode {
  const { register, handleSubmit, control, formState } = useForm<GroupDefinition & { name: string }>({
    mode: "onChange",
    defaultValues: group ?? { name: "", emails: [], domains: [], idp_groups: [] },
  });
  const [emails, domains, idpGroups] = useWatch({ control, name: ["emails", "domains", "idp_groups"] });
  const body = { emails, domains, idp_groups: idpGroups };
  const matches = useRead(matchGroup, { body }, { keepsPrevious: true });
  const save = useWrite(putGroup, onClose);
  const knownEmails = useKnownEmails();
  const nameError = formState.errors.name?.message;
  return (
    <Dialog
      title={group ? `Edit ${group.name}` : "New group"}
      description="Someone is in it if any one of these matches."
      onClose={onClose}
      progress={save}
      submit={{
        label: "Save group",
        whyDisabled: nameError ?? matches.error?.message,
        onSubmit: handleSubmit(({ name }) => save.mutate({ params: { name }, body })),
      }}
    >
      {!group && (
        <TextField
          label="Name"
          isCode
          required
          error={nameError}
          placeholder="support-team"
          {...register("name", { validate: (name) => idProblem(name, takenNames) })}
        />
      )}
      <FormListField
        label="Emails"
        placeholder="Type an email and press Enter"
        suggestions={knownEmails}
        control={control}
        name="emails"
      />
      <FormListField label="Email domains" placeholder="example.com" control={control} name="domains" />
      <FormListField
        label="Groups at the identity provider"
        hint="As they were at each person's last single sign-on."
        suggestions={matches.data?.known_idp_groups}
        keepsCommas
        control={control}
        name="idp_groups"
      />
      {matches.error ? <ErrorNote error={matches.error} /> : matches.data && <Matches {...matches.data} />}
    </Dialog>
  );
}
