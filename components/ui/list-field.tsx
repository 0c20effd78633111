"use client";

import { X } from "lucide-react";
import { useId, useState, type ReactNode } from "react";
import { useController, type Control, type FieldPathByValue, type FieldValues } from "react-hook-form";
import { Suggestions, Field, type FieldProps } from "./field";

type ListFieldProps = FieldProps & {
  values: string[];
  onChange: (values: string[]) => void;
  placeholder?: string;
  suggestions?: string[];
  /** For values that can hold a comma themselves, such as LDAP names. */
  keepsCommas?: boolean;
};

/** A list of short texts. Enter, a comma or leaving the field adds what was typed. */
export function ListField({
  values,
  onChange,
  placeholder,
  suggestions = [],
  keepsCommas,
  ...field
}: ListFieldProps): ReactNode {
  const [typed, setTyped] = useState("");
  const listId = useId();

  function add(text: string): void {
    const added = (keepsCommas ? [text] : text.split(",")).map((part) => part.trim()).filter(Boolean);
    setTyped("");
    if (added.length > 0) onChange([...new Set([...values, ...added])]);
  }

  return (
    <Field {...field}>
      {(control) => (
        <div className="control flex flex-wrap items-center gap-1 px-1 py-0.5 -outline-offset-1 outline-accent has-[input:disabled]:bg-sunken has-[input:focus]:outline-2 has-aria-invalid:border-bad">
          {values.map((value, index) => (
            <span
              key={`${index} ${value}`}
              className="flex max-w-full items-center rounded bg-sunken pl-1.5 font-mono text-xs"
            >
              <span className="truncate">{value}</span>
              <button
                type="button"
                aria-label={`Remove ${value}`}
                className="grid size-6 shrink-0 place-items-center text-muted hover:text-ink disabled:invisible disabled:w-1.5"
                onClick={() => onChange(values.toSpliced(index, 1))}
              >
                <X className="size-3" />
              </button>
            </span>
          ))}
          <input
            {...control}
            value={typed}
            list={suggestions.length > 0 ? listId : undefined}
            placeholder={values.length === 0 ? placeholder : undefined}
            autoComplete="off"
            spellCheck={false}
            className="h-6.5 w-24 min-w-0 flex-1 px-1.5 outline-none placeholder:text-muted"
            onChange={({ target: { value } }) => (value.includes(",") && !keepsCommas ? add(value) : setTyped(value))}
            onBlur={() => add(typed)}
            onKeyDown={(event) => {
              if (event.key !== "Enter") return;
              event.preventDefault();
              add(typed);
            }}
          />
          <Suggestions id={listId} values={suggestions} />
        </div>
      )}
    </Field>
  );
}

type FormListProps<Values extends FieldValues> = Omit<ListFieldProps, "values" | "onChange"> & {
  control: Control<Values>;
  name: FieldPathByValue<Values, string[]>;
};

export function FormListField<Values extends FieldValues>(props: FormListProps<Values>): ReactNode {
  const { control, name, ...list } = props;
  const { field } = useController({ control, name });
  return <ListField {...list} values={field.value} onChange={field.onChange} />;
}
