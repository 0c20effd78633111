"use client";

import { useState, type ReactNode } from "react";
import { Checkbox, SelectField, TextArea, TextField, type FieldProps, type Option } from "@/components/ui/field";
import { ListField } from "@/components/ui/list-field";
import { useField } from "./form-context";
import type { Path } from "./form-data";

export type BoundProps = Omit<FieldProps, "error"> & { path: Path; placeholder?: string };

export function Text({ path, rows, ...props }: BoundProps & { rows?: number; isCode?: boolean }): ReactNode {
  const { text, error, set } = useField(path);
  const bound = {
    ...props,
    value: text,
    error,
    onChange: ({ target }: { target: { value: string } }) => set(target.value),
  };
  return rows ? <TextArea {...bound} rows={rows} /> : <TextField {...bound} />;
}

export function Quantity({ path, ...props }: BoundProps): ReactNode {
  const { text, error, set } = useField(path);
  return (
    <TextField
      {...props}
      type="number"
      step="any"
      value={text}
      error={error}
      onChange={({ target }) => set(target.value === "" ? undefined : target.valueAsNumber)}
    />
  );
}

type ChoiceProps = BoundProps & { options: Option[]; blank?: string };

/** `blank` names the choice of leaving the field out. A required field has none. */
export function Choice({ path, options, blank, ...props }: ChoiceProps): ReactNode {
  const { text, error, set } = useField(path);
  const all = blank ? [{ value: "", label: blank }, ...options] : options;
  const unlisted = all.some(({ value }) => value === text) ? [] : [{ value: text, label: text || "Choose…" }];
  return (
    <SelectField
      {...props}
      options={[...unlisted, ...all]}
      value={text}
      error={error}
      onChange={({ target }) => set(target.value)}
    />
  );
}

export function Switch({ path, label, hint }: BoundProps): ReactNode {
  const { value, set } = useField(path);
  const section = useField(path.slice(0, -1)).value;
  // A guardrail that is written down is on unless it says otherwise.
  const isOn =
    value === true ||
    (value === undefined && path.at(-1) === "enabled" && section !== undefined && path[0] !== "jwt_auth");
  // Switching something on and off again leaves it unset, if it was.
  const [off] = useState(value === undefined && !isOn ? undefined : false);
  return <Checkbox label={label} hint={hint} checked={isOn} onChange={({ target }) => set(target.checked || off)} />;
}

export function Texts({ path, ...props }: BoundProps): ReactNode {
  const { items, error, set } = useField(path);
  return (
    <ListField {...props} values={items.filter((item) => typeof item === "string")} error={error} onChange={set} />
  );
}

export function Columns({ children }: { children: ReactNode }): ReactNode {
  return <div className="grid gap-x-4 gap-y-3 sm:grid-cols-2">{children}</div>;
}
