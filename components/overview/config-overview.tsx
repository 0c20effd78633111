"use client";

import { useState, type ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { groupBy } from "@/lib/domain/collections";
import type { OpenConfig } from "@/lib/domain/formats/open-file";
import type { ChangeForm } from "@/lib/domain/forms/form";
import type { Model } from "@/lib/domain/overview/overview";
import { CALL_CARD_ID, CallCard } from "./call-card";
import { FactCard } from "./fact-card";
import { ModelList, type ModelAction } from "./model-list";

type OverviewProps = {
  config: OpenConfig;
  /** Missing for those who may change nothing. */
  onOpen?: (form: ChangeForm, model?: string) => void;
};

export function ConfigOverview({ config, onOpen }: OverviewProps): ReactNode {
  const { models, fallbacks, limits, guardrails, header } = config.overview;
  const [called, setCalled] = useState<string>();
  const example =
    models.find(({ name }) => name === called) ?? models.find(({ name }) => !name.includes("*")) ?? models[0];
  const forms = onOpen ? config.forms : [];
  const modelLimits = models.flatMap(({ name, targets }) => {
    const alike = groupBy(
      targets.filter((target) => target.limits),
      (target) => target.limits,
    );
    const detail = [...alike]
      .map(([text, { length }]) =>
        targets.length > 1 ? `${text} at ${length > 1 ? `each of ${length} deployments` : "one deployment"}` : text,
      )
      .join("; ");
    return detail ? [{ name, detail }] : [];
  });

  const offer = (section: ChangeForm["section"]): ReactNode =>
    forms
      .filter((form) => form.section === section)
      .map((form) => (
        <Button key={form.id} size="small" onClick={() => onOpen?.(form)}>
          {form.title}
        </Button>
      ));
  function showCall({ name }: Model): void {
    setCalled(name);
    document.getElementById(CALL_CARD_ID)?.scrollIntoView({ block: "nearest" });
  }
  const listActions = (model: Model): ModelAction[] => [
    { label: "Show how to call it", run: () => showCall(model) },
    ...forms
      .filter((form) => form.listSubjects(config.root).some((subject) => subject.model === model.name))
      .map((form) => ({ label: form.title, run: () => onOpen?.(form, model.name) })),
  ];

  return (
    <div className="grid items-start gap-4 lg:grid-cols-[minmax(0,3fr)_minmax(0,2fr)]">
      <ModelList models={models} actions={offer("models")} listActions={listActions} />
      <div className="min-w-0 space-y-4">
        {example && <CallCard model={example} header={header} />}
        <FactCard
          title="Fallbacks"
          facts={fallbacks.map((fact) => ({ ...fact, detail: `Falls back to ${fact.detail || "nothing"}` }))}
          empty="When a model fails, no other answers for it."
          actions={offer("fallbacks")}
        />
        <FactCard
          title="Limits"
          facts={[...limits, ...modelLimits]}
          empty="The file sets no rate limit or budget."
          actions={offer("limits")}
        />
        <FactCard
          title="Guardrails"
          facts={guardrails}
          empty="The file has no guardrail."
          actions={guardrails.length > 0 && offer("guardrails")}
        />
      </div>
    </div>
  );
}
