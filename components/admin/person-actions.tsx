"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { ConfirmDialog } from "@/components/ui/confirm-button";
import { Dialog } from "@/components/ui/dialog";
import { toast } from "@/components/ui/toast";
import { useWrite } from "@/lib/client/queries";
import { inviteAgain, unlinkIdentity, updateUser, type User } from "@/lib/contracts/people";
import type { Role } from "@/lib/domain/access/principal";
import { InvitationLinkDialog } from "./add-person-dialog";
import { ROLE_HINTS } from "./roles";

type Update = { role: Role } | { disabled: boolean };
export type PersonAction = Update | "invite" | "unlink";
type Props = { user: User; onClose: () => void };

function describeUpdate({ name }: User, update: Update): { title: string; description: string; label: string } {
  if ("role" in update)
    return {
      title: `Change the role of ${name} to ${update.role}?`,
      description: ROLE_HINTS[update.role],
      label: "Change role",
    };
  return update.disabled
    ? {
        title: `Disable ${name}?`,
        description:
          "Their sessions and personal tokens end at once. API keys that they made keep working until you revoke them. What they did stays in the history.",
        label: "Disable",
      }
    : { title: `Enable ${name}?`, description: "They can sign in again.", label: "Enable" };
}

function UpdateDialog({ user, update, onClose }: Props & { update: Update }): ReactNode {
  const router = useRouter();
  const write = useWrite(updateUser, () => {
    toast("Saved");
    onClose();
    // The viewer may have changed their own role.
    router.refresh();
  });
  const { label, ...texts } = describeUpdate(user, update);
  return (
    <Dialog
      {...texts}
      onClose={onClose}
      progress={write}
      submit={{ label, onSubmit: () => write.mutate({ params: { id: user.id }, body: update }) }}
    />
  );
}

function InviteDialog({ user, onClose }: Props): ReactNode {
  const invite = useWrite(inviteAgain);
  if (invite.data) return <InvitationLinkDialog email={user.email} url={invite.data.invite_url} onClose={onClose} />;
  return (
    <Dialog
      title={`Invite ${user.name} again?`}
      description="An earlier link stops working."
      onClose={onClose}
      progress={invite}
      submit={{ label: "Make a new link", onSubmit: () => invite.mutate({ params: { id: user.id } }) }}
    />
  );
}

export function PersonActionDialog({ action, ...props }: Props & { action: PersonAction }): ReactNode {
  if (action === "invite") return <InviteDialog {...props} />;
  if (action !== "unlink") return <UpdateDialog update={action} {...props} />;
  const { user, onClose } = props;
  return (
    <ConfirmDialog
      verb="Unlink"
      subject={`the identity of ${user.name}`}
      consequence={`Their sessions end. Whoever next signs in with the verified email ${user.email} gets this account and its role.`}
      endpoint={unlinkIdentity}
      input={{ params: { id: user.id } }}
      onClose={onClose}
    />
  );
}
