"use client";

import { Plus, Tags } from "lucide-react";
import type { ReactNode } from "react";
import { Token } from "@/components/ui/badge";
import { ConfirmButton } from "@/components/ui/confirm-button";
import { DialogButton } from "@/components/ui/dialog-button";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { useList } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { deleteCategory, listCategories, type Category } from "@/lib/contracts/categories";
import { CategoryDialog } from "./category-dialog";

function CategoryRow({ category }: { category: Category }): ReactNode {
  const { id, name, patterns, used_by: usedBy } = category;
  const use = usedBy.length > 0 && `Selected by ${usedBy.join(", ")}`;
  const trail = (
    <>
      <DialogButton
        size="small"
        aria-label={`Edit ${name}`}
        dialog={(close) => <CategoryDialog category={category} onClose={close} />}
      >
        Edit
      </DialogButton>
      <ConfirmButton
        verb="Delete"
        subject={name}
        consequence="Old versions that select it can then not be rolled back to, and pending requests that select it will fail."
        whyDisabled={use && `${use}. Deselect it there first.`}
        endpoint={deleteCategory}
        input={{ params: { id } }}
      />
    </>
  );
  return (
    <Row
      title={name}
      badges={<Token>{id}</Token>}
      detail={`${plural(patterns.length, "pattern")} · ${use || "Selected by no app"}`}
      trail={trail}
    />
  );
}

export function CategoriesPage(): ReactNode {
  const list = useList(listCategories, { query: { limit: 200 } });
  const takenIds = list.items.map(({ id }) => id);
  return (
    <ListCard
      title="Category registry"
      description="Your own kinds of sensitive text, shared by all apps. A rollback never changes them."
      actions={
        <DialogButton variant="primary" dialog={(close) => <CategoryDialog takenIds={takenIds} onClose={close} />}>
          <Plus /> New category
        </DialogButton>
      }
      list={list}
      label="Categories"
      empty={
        <EmptyState icon={Tags} title="No categories yet">
          Define one, such as project names or customer numbers, and select it in an app.
        </EmptyState>
      }
    >
      {(category) => <CategoryRow key={category.id} category={category} />}
    </ListCard>
  );
}
