"use client";

import { useState, type ReactNode } from "react";
import { Dialog } from "@/components/ui/dialog";
import { TextArea, TextField, readFormText } from "@/components/ui/field";
import { useWrite } from "@/lib/client/queries";
import { pattern, putCategory, type Category } from "@/lib/contracts/categories";
import { NAME_RULE, slug } from "@/lib/contracts/common";
import { PatternTrial } from "./pattern-trial";

type CategoryDialogProps = { category?: Category; takenIds: string[]; onClose: () => void };

export function idProblem(id: string, takenIds: string[]): string | undefined {
  if (takenIds.includes(id)) return "This one is taken.";
  return id === "" || slug.safeParse(id).success ? undefined : NAME_RULE;
}

export function CategoryDialog({ category, takenIds, onClose }: CategoryDialogProps): ReactNode {
  const [id, setId] = useState(category?.id ?? "");
  const [lines, setLines] = useState(category?.patterns.join("\n") ?? "");
  const save = useWrite(putCategory, onClose);
  const patterns = lines.split("\n").filter((line) => line.trim() !== "");
  const broken = patterns.find((source) => !pattern.safeParse(source).success);
  const errors = {
    id: category ? undefined : idProblem(id, takenIds),
    patterns: broken && `Not a valid regular expression: ${broken}`,
  };
  return (
    <Dialog
      title={category ? `Edit ${category.name}` : "New category"}
      description="Native apps can select it, and choose what happens on a match."
      onClose={onClose}
      progress={save}
      submit={{
        label: "Save category",
        whyDisabled: errors.id ?? errors.patterns,
        onSubmit: (form) => save.mutate({ params: { id }, body: { name: readFormText(form, "name"), patterns } }),
      }}
    >
      <TextField
        label="Name"
        name="name"
        required
        maxLength={100}
        defaultValue={category?.name}
        placeholder="Project names"
      />
      <TextField
        label="Id"
        isCode
        required
        disabled={Boolean(category)}
        value={id}
        error={errors.id}
        hint="Configs select it by this."
        placeholder="project-names"
        onChange={({ target }) => setId(target.value)}
      />
      <TextArea
        label="Patterns"
        isCode
        required
        rows={4}
        value={lines}
        error={errors.patterns}
        hint="One JavaScript regular expression a line. Case counts: write [Ss]ecret for both."
        onChange={({ target }) => setLines(target.value)}
      />
      <PatternTrial patterns={broken ? [] : patterns} />
    </Dialog>
  );
}
