"use client";

import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { useForm } from "react-hook-form";
import { EmailCard } from "@/components/notifications/email-card";
import { useViewer } from "@/components/shell/viewer";
import { Badge } from "@/components/ui/badge";
import { ConfirmButton } from "@/components/ui/confirm-button";
import { CopyDialog } from "@/components/ui/copy-box";
import { Dialog } from "@/components/ui/dialog";
import { DialogButton } from "@/components/ui/dialog-button";
import { TextField } from "@/components/ui/field";
import { PageHeader } from "@/components/ui/page-header";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { Time } from "@/components/ui/time";
import { Usage } from "@/components/ui/usage";
import { useList, useWrite } from "@/lib/client/queries";
import { createOwnToken, endSession, listSessions, type Session } from "@/lib/contracts/accounts";
import { PasswordCard } from "./password-card";

const BROWSERS = { "Edg/": "Edge", "Firefox/": "Firefox", "Chrome/": "Chrome", "Safari/": "Safari" };
const SYSTEMS = {
  Android: "Android",
  iPhone: "iOS",
  iPad: "iOS",
  Windows: "Windows",
  Macintosh: "macOS",
  Linux: "Linux",
};

function describeSession({ kind, name }: Session): string {
  if (kind === "token") return name || "Personal token";
  const find = (names: Record<string, string>): string | undefined =>
    Object.entries(names).find(([sign]) => name.includes(sign))?.[1];
  return [find(BROWSERS) ?? "A browser", find(SYSTEMS)].filter(Boolean).join(" on ");
}

function NewTokenDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { register, handleSubmit } = useForm<{ name: string }>();
  const create = useWrite(createOwnToken);
  if (create.data)
    return <CopyDialog title="Copy the token now" label="Personal token" text={create.data.token} onClose={onClose} />;
  return (
    <Dialog
      title="New personal token"
      description="It acts as you, with your role, for 30 days."
      onClose={onClose}
      progress={create}
      submit={{ label: "Create token", onSubmit: handleSubmit((body) => create.mutate({ body })) }}
    >
      <TextField label="Name" {...register("name")} required maxLength={100} placeholder="What will use it" />
    </Dialog>
  );
}

function SessionRow({ session }: { session: Session }): ReactNode {
  const title = describeSession(session);
  return (
    <Row
      title={title}
      badges={
        session.current ? (
          <Badge tone="accent">This session</Badge>
        ) : (
          <Badge>{session.kind === "token" ? "Token" : "Browser"}</Badge>
        )
      }
      detail={
        <>
          Started <Time iso={session.created_at} /> {session.address && `from ${session.address}`} ·{" "}
          <Usage of={session} />
        </>
      }
      trail={
        !session.current && (
          <ConfirmButton
            verb="End"
            subject={title}
            consequence="It is refused from its next request."
            endpoint={endSession}
            input={{ params: { id: session.id } }}
          />
        )
      }
    />
  );
}

export function AccountPage(): ReactNode {
  const { name, email, role, tenant, has_password: hasPassword } = useViewer();
  const list = useList(listSessions, {});
  return (
    <>
      <PageHeader title={name}>
        {email}, {role} in {tenant}
      </PageHeader>
      <ListCard
        title="Sessions and personal tokens"
        description="Everything that can act as you."
        actions={
          <DialogButton dialog={(close) => <NewTokenDialog onClose={close} />}>
            <Plus /> New token
          </DialogButton>
        }
        list={list}
        label="Sessions and tokens"
        empty={null}
      >
        {(session) => <SessionRow key={session.id} session={session} />}
      </ListCard>
      <EmailCard />
      {hasPassword && <PasswordCard />}
    </>
  );
}
