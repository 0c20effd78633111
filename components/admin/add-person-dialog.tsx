"use client";

import type { ReactNode } from "react";
import { useForm } from "react-hook-form";
import { CopyDialog } from "@/components/ui/copy-box";
import { Dialog } from "@/components/ui/dialog";
import { Checkbox, TextField } from "@/components/ui/field";
import { useWrite } from "@/lib/client/queries";
import { sentenceCase } from "@/lib/client/wording";
import { createUser } from "@/lib/contracts/people";
import { ROLES, type Role } from "@/lib/domain/access/principal";
import { ROLE_HINTS } from "./roles";

type InvitationLinkDialogProps = { email: string; url: string; onClose: () => void };

export function InvitationLinkDialog({ email, url, onClose }: InvitationLinkDialogProps): ReactNode {
  return (
    <CopyDialog
      title={`Send this link to ${email}`}
      description={
        url.includes("token=")
          ? "It lets them choose a password. It works once, for seven days, and is not shown again."
          : "Their account is linked the first time that they use single sign-on with this email."
      }
      onClose={onClose}
      label="Invitation link"
      text={url}
    />
  );
}

export function AddPersonDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { register, handleSubmit } = useForm<{ name: string; email: string; role: Role }>({
    defaultValues: { role: "member" },
  });
  const create = useWrite(createUser, ({ invite_url: url }) => url === undefined && onClose());
  if (create.data?.invite_url)
    return <InvitationLinkDialog email={create.data.email} url={create.data.invite_url} onClose={onClose} />;
  return (
    <Dialog
      title="Add a person"
      description="You will get an invitation link to pass on."
      onClose={onClose}
      progress={create}
      submit={{ label: "Add person", onSubmit: handleSubmit((body) => create.mutate({ body })) }}
    >
      <TextField label="Name" {...register("name")} required maxLength={100} />
      <TextField label="Email" {...register("email")} type="email" required />
      <fieldset className="space-y-1">
        <legend className="mb-1 text-xs font-medium">Role</legend>
        {ROLES.toReversed().map((option) => (
          <Checkbox
            key={option}
            type="radio"
            {...register("role")}
            label={sentenceCase(option)}
            hint={ROLE_HINTS[option]}
            value={option}
          />
        ))}
      </fieldset>
    </Dialog>
  );
}
