"use client";

import { Plus, Users } from "lucide-react";
import type { ReactNode } from "react";
import { Tokens } from "@/components/ui/badge";
import { ConfirmButton } from "@/components/ui/confirm-button";
import { DialogButton } from "@/components/ui/dialog-button";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { useList } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { deleteGroup, listGroups, type Group } from "@/lib/contracts/groups";
import { GroupDialog } from "./group-dialog";

function GroupRow({ group }: { group: Group }): ReactNode {
  const { name, used_by: usedBy } = group;
  const use = usedBy.length > 0 && `Named in the rules of ${usedBy.join(", ")}`;
  return (
    <Row
      title={name}
      badges={<Tokens names={[...group.domains.map((domain) => `@${domain}`), ...group.idp_groups, ...group.emails]} />}
      detail={`${plural(group.member_count, "person matches", "people match")} · ${use || "Named in no rule"}`}
      trail={
        <>
          <DialogButton
            size="small"
            aria-label={`Edit ${name}`}
            dialog={(close) => <GroupDialog group={group} onClose={close} />}
          >
            Edit
          </DialogButton>
          <ConfirmButton
            verb="Delete"
            subject={name}
            consequence="No rule names it, so nobody's access changes."
            whyDisabled={use && `${use}. Remove it there first.`}
            endpoint={deleteGroup}
            input={{ params: { name } }}
          />
        </>
      }
    />
  );
}

export function GroupsPage(): ReactNode {
  const list = useList(listGroups, { query: { limit: 200 } });
  const takenNames = list.items.map(({ name }) => name);
  const empty = (
    <EmptyState icon={Users} title="No groups yet">
      Make one, and name it in an app&apos;s access rules instead of listing people.
    </EmptyState>
  );
  const add = (
    <DialogButton variant="primary" dialog={(close) => <GroupDialog takenNames={takenNames} onClose={close} />}>
      <Plus /> New group
    </DialogButton>
  );
  return (
    <ListCard
      title="Smart groups"
      description="A group's members are whoever matches it at that moment."
      actions={add}
      list={list}
      label="Groups"
      empty={empty}
    >
      {(group) => <GroupRow key={group.name} group={group} />}
    </ListCard>
  );
}
