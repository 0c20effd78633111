"use client";

import { Plus, Scale, TriangleAlert } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { ConfirmButton } from "@/components/ui/confirm-button";
import { Dialog } from "@/components/ui/dialog";
import { DialogButton } from "@/components/ui/dialog-button";
import { ListCard } from "@/components/ui/paged-list";
import { Row } from "@/components/ui/row";
import { EmptyState } from "@/components/ui/states";
import { useList } from "@/lib/client/queries";
import { deletePolicy, listPolicies, type PolicyView } from "@/lib/contracts/policies";
import { describeReview } from "@/lib/domain/policies/policy";
import { TEMPLATES } from "@/lib/domain/policies/templates";
import { PolicyDialog, templateIdOf } from "./policy-dialog";
import { EffectBadge } from "./policy-notes";

const [CHOOSING, BY_HAND] = ["choose", "own"];

function PolicyRow({ policy }: { policy: PolicyView }): ReactNode {
  const { name, effect, message, when, template, approvals, able_approvers: able } = policy;
  const templateId = templateIdOf(policy);
  const environment = template?.values.environment;
  const badges = (
    <>
      <EffectBadge effect={effect} />
      {effect === "review" && able < approvals && (
        <Badge tone="bad" icon={TriangleAlert}>
          Too few of its owners may approve
        </Badge>
      )}
    </>
  );
  const detail = (
    <>
      <span className="block text-ink">{message}</span>
      {templateId ? (
        `${TEMPLATES[templateId]?.title} · ${environment ? `Only in ${environment}` : "Every app"}`
      ) : (
        <code className="line-clamp-2">{when}</code>
      )}
      {effect === "review" && `${templateId && " · "}Needs ${describeReview(policy)}`}
    </>
  );
  const trail = (
    <>
      <DialogButton
        size="small"
        aria-label={`Edit ${name}`}
        dialog={(close) => <PolicyDialog templateId={templateId} policy={policy} onClose={close} />}
      >
        Edit
      </DialogButton>
      <ConfirmButton
        verb="Delete"
        subject={name}
        consequence="It stops applying at once, also to pending requests. Its text stays in the audit events."
        endpoint={deletePolicy}
        input={{ params: { name } }}
      />
    </>
  );
  return <Row title={name} badges={badges} detail={detail} trail={trail} />;
}

function TemplateChooser({ onChoose }: { onChoose: (id: string | null) => void }): ReactNode {
  const choices = [
    ...Object.entries(TEMPLATES),
    [BY_HAND, { title: "Write your own", description: "Any rule, as a CEL expression." }] as const,
  ];
  return (
    <Dialog
      isWide
      title="New policy"
      description="None of the templates stops a rollback."
      onClose={() => onChoose(null)}
    >
      <ul aria-label="Templates" className="grid gap-3 sm:grid-cols-2 lg:grid-cols-3">
        {choices.map(([id, { title, description }]) => (
          <li key={id} className="relative space-y-1 rounded-lg border p-3 hover:bg-sunken">
            <button
              type="button"
              className="text-left font-medium after:absolute after:inset-0"
              onClick={() => onChoose(id)}
            >
              {title}
            </button>
            <p className="text-xs text-muted">{description}</p>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}

export function PoliciesPage(): ReactNode {
  const list = useList(listPolicies, {});
  const [step, setStep] = useQueryState("new");
  const goTo = (next: string | null): void => void setStep(next);
  return (
    <>
      <ListCard
        title="Policies"
        description="They judge every change to every app: edits, requests, rollbacks and scheduled changes."
        actions={
          <Button variant="primary" onClick={() => goTo(CHOOSING)}>
            <Plus /> New policy
          </Button>
        }
        list={list}
        label="Policies"
        empty={
          <EmptyState icon={Scale} title="No policies yet">
            A policy can forbid a change, send it to its owners, or approve it at once. Without any, roles alone decide.
          </EmptyState>
        }
      >
        {(policy) => <PolicyRow key={policy.name} policy={policy} />}
      </ListCard>
      {step === CHOOSING && <TemplateChooser onChoose={goTo} />}
      {step && step !== CHOOSING && (
        <PolicyDialog
          templateId={Object.hasOwn(TEMPLATES, step) ? step : ""}
          takenNames={list.items.map(({ name }) => name)}
          onClose={() => goTo(null)}
        />
      )}
    </>
  );
}
