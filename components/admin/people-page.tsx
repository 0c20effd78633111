"use client";

import { SearchX, UserPlus } from "lucide-react";
import { useRouter } from "next/navigation";
import { useQueryState } from "nuqs";
import { useState, type ReactNode } from "react";
import { toast } from "sonner";
import { useViewer } from "@/components/shell/viewer";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Dialog } from "@/components/ui/dialog";
import { optionsOf, SelectField, TextField } from "@/components/ui/field";
import { PagedList } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { useDebounced } from "@/lib/client/hooks";
import { useList, useWrite } from "@/lib/client/queries";
import { listUsers, updateUser, type User } from "@/lib/contracts/people";
import { ROLES, type Role } from "@/lib/domain/access/principal";
import { AddPersonDialog } from "./add-person-dialog";
import { ROLE_HINTS } from "./roles";

type Update = { role: Role } | { disabled: boolean };

function wordingOf({ name }: User, update: Update): { title: string; description: string; label: string } {
  if ("role" in update)
    return {
      title: `Change the role of ${name} to ${update.role}?`,
      description: ROLE_HINTS[update.role],
      label: "Change role",
    };
  return update.disabled
    ? {
        title: `Disable ${name}?`,
        description: "Their sessions and personal tokens end at once. What they did stays in the history.",
        label: "Disable",
      }
    : { title: `Enable ${name}?`, description: "They can sign in again.", label: "Enable" };
}

function UpdateDialog({ user, update, onClose }: { user: User; update: Update; onClose: () => void }): ReactNode {
  const router = useRouter();
  const write = useWrite(updateUser, () => {
    toast("Saved");
    onClose();
    // The viewer may have changed their own role.
    router.refresh();
  });
  const { label, ...texts } = wordingOf(user, update);
  return (
    <Dialog
      {...texts}
      onClose={onClose}
      progress={write}
      submit={{ label, onSubmit: () => write.mutate({ params: { id: user.id }, body: update }) }}
    />
  );
}

function PersonRow({ user }: { user: User }): ReactNode {
  const [update, setUpdate] = useState<Update>();
  const isViewer = useViewer().id === user.id;
  const badges = (
    <>
      {isViewer && <Badge tone="accent">You</Badge>}
      {user.disabled && <Badge tone="bad">Disabled</Badge>}
    </>
  );
  const trail = (
    <>
      <SelectField
        label={`Role of ${user.email}`}
        isLabelHidden
        options={optionsOf(ROLES)}
        value={user.role}
        onChange={({ target }) => setUpdate({ role: target.value as Role })}
      />
      <Button
        className="w-20"
        aria-label={`${user.disabled ? "Enable" : "Disable"} ${user.email}`}
        onClick={() => setUpdate({ disabled: !user.disabled })}
      >
        {user.disabled ? "Enable" : "Disable"}
      </Button>
      {update && <UpdateDialog user={user} update={update} onClose={() => setUpdate(undefined)} />}
    </>
  );
  return <Row title={user.name} badges={badges} detail={user.email} trail={trail} />;
}

export function PeoplePage(): ReactNode {
  const [search, setSearch] = useQueryState("search");
  const [isAdding, setAdding] = useState(false);
  const list = useList(listUsers, { query: { search: useDebounced(search, 200) } });
  const actions = (
    <>
      <TextField
        label="Search people"
        isLabelHidden
        type="search"
        maxLength={100}
        placeholder="Search"
        value={search ?? ""}
        onChange={({ target }) => void setSearch(target.value || null)}
      />
      <Button variant="primary" onClick={() => setAdding(true)}>
        <UserPlus /> Add a person
      </Button>
    </>
  );
  return (
    <Card isFlush title="People" description="A change counts from the person's next request." actions={actions}>
      <PagedList
        list={list}
        label="People"
        empty={
          <EmptyState icon={SearchX} title="Nobody matches">
            Search by part of a name or an email.
          </EmptyState>
        }
      >
        {(user) => <PersonRow key={user.id} user={user} />}
      </PagedList>
      {isAdding && <AddPersonDialog onClose={() => setAdding(false)} />}
    </Card>
  );
}
