"use client";

import type { ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { TextLink } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { Checkbox } from "@/components/ui/field";
import { useWrite } from "@/lib/client/queries";
import { putPolicy } from "@/lib/contracts/policies";
import { expressionFor, TEMPLATES } from "@/lib/domain/policies/templates";
import { PolicyTrial } from "./policy-trial";

/** The two that need no setting, and that nearly every team wants. */
const STARTERS = Object.entries(TEMPLATES).slice(0, 2);

export function StarterPoliciesDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { register, control } = useForm({ defaultValues: { ids: STARTERS.map(([id]) => id) } });
  const ids = useWatch({ control, name: "ids" });
  const chosen = STARTERS.filter(([id]) => ids.includes(id));
  const save = useWrite(putPolicy);
  async function saveAll(): Promise<void> {
    for (const [id, template] of chosen) {
      const { name, effect, message } = template;
      const body = { when: expressionFor(template, {}), effect, message, template: { id, values: {} } };
      await save.mutateAsync({ params: { name }, body });
    }
    onClose();
  }
  return (
    <Dialog
      title="Stop the worst mistakes"
      description="These hold for every app and everyone. A rollback stays possible, and an admin can override them."
      onClose={onClose}
      progress={save}
      // The dialog shows a failure from the call's own state.
      submit={{
        label: "Switch them on",
        whyDisabled: chosen.length === 0 && "Tick one first.",
        onSubmit: () => saveAll().catch(() => undefined),
      }}
    >
      {STARTERS.map(([id, { title, description }]) => (
        <Checkbox key={id} label={title} hint={description} value={id} {...register("ids")} />
      ))}
      <PolicyTrial when={chosen.map(([, template]) => `(${expressionFor(template, {})})`).join(" || ")} effect="deny" />
      <p className="text-xs text-muted">
        There are more under <TextLink href="/admin/policies">Policies</TextLink>.
      </p>
    </Dialog>
  );
}
