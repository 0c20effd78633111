"use client";

import { SearchX, UserPlus } from "lucide-react";
import { useQueryState } from "nuqs";
import { useState, type ReactNode } from "react";
import { useViewer } from "@/components/shell/viewer";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { DialogButton } from "@/components/ui/dialog-button";
import { bindText, toOptions, SelectField, TextField } from "@/components/ui/field";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { Time } from "@/components/ui/time";
import { useDebounced } from "@/lib/client/hooks";
import { useList } from "@/lib/client/queries";
import { listUsers, type User } from "@/lib/contracts/people";
import { ROLES, type Role } from "@/lib/domain/access/principal";
import { AddPersonDialog } from "./add-person-dialog";
import { PersonActionDialog, type PersonAction } from "./person-actions";

function PersonRow({ user }: { user: User }): ReactNode {
  const [action, setAction] = useState<PersonAction>();
  const { email, disabled, last_sign_in_at: lastSignIn } = user;
  const isViewer = useViewer().id === user.id;
  const badges = (
    <>
      {isViewer && <Badge tone="accent">You</Badge>}
      {user.single_sign_on && <Badge>Single sign-on</Badge>}
      {user.groups_unknown && <Badge tone="warn">Groups unknown</Badge>}
      {disabled && <Badge tone="bad">Disabled</Badge>}
    </>
  );
  const detail = (
    <>
      {email} ·{" "}
      {lastSignIn ? (
        <>
          signed in <Time iso={lastSignIn} />
        </>
      ) : (
        "has never signed in"
      )}
      {user.groups_unknown && (
        <p>
          {user.role === "member" && "Every rule that denies one of the provider's groups denies them. "}
          {user.groups_unknown}
        </p>
      )}
    </>
  );
  const trail = (
    <>
      {!lastSignIn && !disabled && (
        <Button variant="quiet" aria-label={`Invite ${email} again`} onClick={() => setAction("invite")}>
          Invite again
        </Button>
      )}
      {user.single_sign_on && (
        <Button variant="quiet" aria-label={`Unlink ${email}`} onClick={() => setAction("unlink")}>
          Unlink
        </Button>
      )}
      <SelectField
        label={`Role of ${email}`}
        isLabelHidden
        options={toOptions(ROLES)}
        value={user.role}
        onChange={({ target }) => setAction({ role: target.value as Role })}
      />
      <Button
        className="w-20"
        whyDisabled={isViewer && "Ask another admin to disable you."}
        aria-label={`${disabled ? "Enable" : "Disable"} ${email}`}
        onClick={() => setAction({ disabled: !disabled })}
      >
        {disabled ? "Enable" : "Disable"}
      </Button>
      {action && <PersonActionDialog user={user} action={action} onClose={() => setAction(undefined)} />}
    </>
  );
  return <Row title={user.name} badges={badges} detail={detail} trail={trail} />;
}

export function PeoplePage(): ReactNode {
  const [search, setSearch] = useQueryState("search");
  const list = useList(listUsers, { query: { search: useDebounced(search, 200) } });
  const actions = (
    <>
      <TextField
        label="Search people"
        isLabelHidden
        type="search"
        maxLength={100}
        placeholder="Search"
        {...bindText(search, setSearch)}
      />
      <DialogButton variant="primary" dialog={(close) => <AddPersonDialog onClose={close} />}>
        <UserPlus /> Add a person
      </DialogButton>
    </>
  );
  return (
    <ListCard
      title="People"
      description="A change counts from the person's next request."
      actions={actions}
      list={list}
      label="People"
      empty={
        <EmptyState icon={SearchX} title="Nobody matches">
          Search by part of a name or an email.
        </EmptyState>
      }
    >
      {(user) => <PersonRow key={user.id} user={user} />}
    </ListCard>
  );
}
