"use client";

import { Plus, X } from "lucide-react";
import { useId, type ReactNode } from "react";
import { Button, IconButton } from "@/components/ui/button";
import { Suggestions, toOptions, SelectField, TextField } from "@/components/ui/field";
import { FIELD_NAMES } from "@/lib/domain/logs/fields";
import { operatorsFor, parseSubject, typeOfSubject, type Operator } from "@/lib/domain/logs/filters";
import { notesOn, problemWith, type ConditionRow } from "./conditions";

const WORDS: Record<Operator, string> = {
  "": "is",
  not: "is not",
  in: "is one of",
  isnull: "is empty",
  lt: "is less than",
  lte: "is at most",
  gt: "is more than",
  gte: "is at least",
  iexact: "is, in any case",
  contains: "contains",
  icontains: "contains, in any case",
  startswith: "starts with",
  endswith: "ends with",
};

type FilterBuilderProps = { rows: ConditionRow[]; onChange: (rows: ConditionRow[]) => void };

export function FilterBuilder({ rows, onChange }: FilterBuilderProps): ReactNode {
  const listId = useId();
  return (
    <div className="space-y-2">
      {rows.map((row, index) => {
        const set = (change: Partial<ConditionRow>): void => onChange(rows.with(index, { ...row, ...change }));
        const type = typeOfSubject(parseSubject(row.field)) ?? "text";
        const notes = notesOn(row);
        const hints = {
          text: row.operator === "in" ? "Values, with commas between" : "Value",
          number: "A number",
          boolean: "true or false",
          time: "An ISO 8601 time",
        };
        return (
          <div
            key={index}
            role="group"
            aria-label={`Condition ${index + 1}`}
            className="grid grid-cols-[4.5rem_1fr_2rem] items-start gap-2 md:grid-cols-[4.5rem_1fr_1fr_1fr_2rem]"
          >
            {index === 0 ? (
              <span className="pl-2 leading-8 text-muted">Where</span>
            ) : (
              <SelectField
                label="Connector"
                isLabelHidden
                options={toOptions(["AND", "OR"])}
                value={row.connector}
                onChange={({ target }) => set({ connector: target.value as "AND" })}
              />
            )}
            <TextField
              label="Field"
              isLabelHidden
              isCode
              list={listId}
              placeholder="A field, or a name in the metadata"
              hint={notes.field}
              value={row.field}
              onChange={({ target }) => set({ field: target.value })}
            />
            <SelectField
              label="Operator"
              isLabelHidden
              className="max-md:col-start-2"
              options={[...new Set([...operatorsFor(type), row.operator])].map((value) => ({
                value,
                label: WORDS[value],
              }))}
              value={row.operator}
              onChange={({ target }) => set({ operator: target.value as Operator })}
            />
            <TextField
              label="Value"
              isLabelHidden
              className="max-md:col-start-2"
              disabled={row.operator === "isnull"}
              placeholder={hints[type]}
              hint={notes.value}
              error={problemWith(row)}
              value={row.value}
              onChange={({ target }) => set({ value: target.value })}
            />
            <IconButton icon={X} label="Remove this condition" onClick={() => onChange(rows.toSpliced(index, 1))} />
          </div>
        );
      })}
      <Button
        size="small"
        onClick={() => onChange([...rows, { field: "", operator: "", value: "", connector: "AND" }])}
      >
        <Plus /> Add a condition
      </Button>
      <Suggestions id={listId} values={FIELD_NAMES} />
    </div>
  );
}
