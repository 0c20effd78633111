"use client";

import type { ReactNode } from "react";
import { useForm, useWatch } from "react-hook-form";
import { Dialog } from "@/components/ui/dialog";
import { TextArea, TextField } from "@/components/ui/field";
import { useWrite } from "@/lib/client/queries";
import { pattern, putCategory, type Category } from "@/lib/contracts/categories";
import { NAME_RULE, slug } from "@/lib/contracts/common";
import { PatternTrial } from "./pattern-trial";

type CategoryDialogProps = { category?: Category; takenIds?: string[]; onClose: () => void };

export function idProblem(id: string, takenIds: string[]): string | undefined {
  if (takenIds.includes(id)) return "This one is taken.";
  return id === "" || slug.safeParse(id).success ? undefined : NAME_RULE;
}

const splitPatterns = (lines: string): string[] => lines.split("\n").filter((line) => line.trim() !== "");

function patternProblem(lines: string): string | undefined {
  const broken = splitPatterns(lines).find((source) => !pattern.safeParse(source).success);
  return broken && `Not a valid regular expression: ${broken}`;
}

export function CategoryDialog({ category, takenIds = [], onClose }: CategoryDialogProps): ReactNode {
  const { register, handleSubmit, control, formState } = useForm({
    mode: "onChange",
    defaultValues: { id: category?.id ?? "", name: category?.name ?? "", lines: category?.patterns.join("\n") ?? "" },
  });
  const { errors } = formState;
  const save = useWrite(putCategory, onClose);
  const lines = useWatch({ control, name: "lines" });
  const patterns = splitPatterns(lines);
  return (
    <Dialog
      title={category ? `Edit ${category.name}` : "New category"}
      description="Native apps can select it, and choose what happens on a match."
      onClose={onClose}
      progress={save}
      submit={{
        label: "Save category",
        whyDisabled: (errors.id ?? errors.lines)?.message,
        onSubmit: handleSubmit(({ id, name }) => save.mutate({ params: { id }, body: { name, patterns } })),
      }}
    >
      <TextField label="Name" {...register("name")} required maxLength={100} placeholder="Project names" />
      <TextField
        label="Id"
        isCode
        required
        disabled={Boolean(category)}
        error={errors.id?.message}
        hint="Configs select it by this."
        placeholder="project-names"
        {...register("id", { validate: (id) => (category ? undefined : idProblem(id, takenIds)) })}
      />
      <TextArea
        label="Patterns"
        isCode
        required
        rows={4}
        error={errors.lines?.message}
        hint="One JavaScript regular expression a line. Case counts: write [Ss]ecret for both."
        {...register("lines", { validate: patternProblem })}
      />
      <PatternTrial patterns={patternProblem(lines) ? [] : patterns} />
    </Dialog>
  );
}
