"use client";

import { Plus, Users } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Tokens } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { ConfirmButton } from "@/components/ui/confirm-button";
import { PagedList } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { useList } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { deleteGroup, listGroups, type Group } from "@/lib/contracts/groups";
import { GroupDialog } from "./group-dialog";

function GroupRow({ group, onEdit }: { group: Group; onEdit: () => void }): ReactNode {
  const { name, used_by: usedBy } = group;
  const use = usedBy.length > 0 && `Named in the rules of ${usedBy.join(", ")}`;
  return (
    <Row
      title={name}
      badges={<Tokens names={[...group.domains.map((domain) => `@${domain}`), ...group.idp_groups, ...group.emails]} />}
      detail={`${plural(group.member_count, "person matches", "people match")} · ${use || "Named in no rule"}`}
      trail={
        <>
          <Button size="small" aria-label={`Edit ${name}`} onClick={onEdit}>
            Edit
          </Button>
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
  const [editing, setEditing] = useState<{ group?: Group }>();
  const list = useList(listGroups, { query: { limit: 200 } });
  const empty = (
    <EmptyState icon={Users} title="No groups yet">
      Make one, and name it in an app&apos;s access rules instead of listing people.
    </EmptyState>
  );
  const add = (
    <Button variant="primary" onClick={() => setEditing({})}>
      <Plus /> New group
    </Button>
  );
  return (
    <Card
      isFlush
      title="Smart groups"
      description="A group's members are whoever matches it at that moment."
      actions={add}
    >
      <PagedList list={list} label="Groups" empty={empty}>
        {(group) => <GroupRow key={group.name} group={group} onEdit={() => setEditing({ group })} />}
      </PagedList>
      {editing && (
        <GroupDialog
          {...editing}
          takenNames={list.items.map(({ name }) => name)}
          onClose={() => setEditing(undefined)}
        />
      )}
    </Card>
  );
}
