"use client";

import { useId, type ReactNode } from "react";
import { SelectField, Suggestions, TextField } from "@/components/ui/field";
import { TimeField } from "@/components/ui/time-field";
import type { TemplateField } from "@/lib/domain/policies/templates";

const INPUT_TYPES: Partial<Record<TemplateField["kind"], string>> = { number: "number", clock: "time" };

export function initialValue({ kind, initial = "" }: TemplateField): string {
  return kind === "zone" ? Intl.DateTimeFormat().resolvedOptions().timeZone : initial;
}

type FieldProps = { field: TemplateField; value: string; onChange: (value: string) => void };

export function TemplateInput({ field: { label, kind, hint, choices = {} }, value, onChange }: FieldProps): ReactNode {
  const listId = useId();
  const binding = {
    label,
    hint,
    value,
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value),
  };
  if (kind === "instant")
    return <TimeField label={label} hint="In your time zone." value={value} onChange={(iso) => onChange(iso ?? "")} />;
  if (kind === "choice")
    return (
      <SelectField {...binding} options={Object.entries(choices).map(([key, name]) => ({ value: key, label: name }))} />
    );
  if (kind !== "zone")
    return <TextField {...binding} type={INPUT_TYPES[kind]} step={kind === "number" ? "any" : undefined} />;
  return (
    <div>
      <TextField {...binding} list={listId} />
      <Suggestions id={listId} values={Intl.supportedValuesOf("timeZone")} />
    </div>
  );
}
