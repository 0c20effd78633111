"use client";

import clsx from "clsx";
import { useId, type ComponentProps, type ReactNode } from "react";
import { sentenceCase } from "@/lib/client/wording";

export type FieldProps = {
  label: string;
  hint?: ReactNode;
  error?: string;
  isLabelHidden?: boolean;
  className?: string;
};

type ControlProps = { id: string; "aria-describedby": string | undefined; "aria-invalid": true | undefined };
type RenderControl<Rest> = (control: ControlProps & Rest) => ReactNode;

/** A label, a control and its hint or error, tied together for screen readers. Other props go to the control. */
export function Field<Rest extends object>(props: FieldProps & Rest & { children: RenderControl<Rest> }): ReactNode {
  const { label, hint, error, isLabelHidden, className, children, ...rest } = props;
  const id = useId();
  const note = error ?? hint;
  const ties = { id, "aria-describedby": note ? `${id}-note` : undefined, "aria-invalid": error ? true : undefined };
  return (
    <div className={clsx("relative min-w-0", className)}>
      <label htmlFor={id} className={isLabelHidden ? "sr-only" : "mb-1 block text-xs font-medium"}>
        {label}
      </label>
      {children({ ...ties, ...rest } as ControlProps & Rest)}
      {note && (
        <p id={`${id}-note`} className={clsx("mt-1 text-xs", error ? "text-bad" : "text-muted")}>
          {note}
        </p>
      )}
    </div>
  );
}

type TextProps<Tag extends "input" | "textarea"> = FieldProps &
  Omit<ComponentProps<Tag>, "children"> & { isCode?: boolean };

export function Suggestions({ id, values }: { id: string; values: readonly string[] }): ReactNode {
  const options = values.map((value) => <option key={value} value={value} />);
  return <datalist id={id}>{options}</datalist>;
}

export function TextField({ isCode, ...props }: TextProps<"input">): ReactNode {
  const look = { autoComplete: "off", spellCheck: false, className: clsx("control", isCode && "font-mono") };
  return <Field {...props}>{(control) => <input {...look} {...control} />}</Field>;
}

export function TextArea({ isCode, ...props }: TextProps<"textarea">): ReactNode {
  const look = clsx("control block py-1.5", isCode && "font-mono");
  return (
    <Field {...props}>{(control) => <textarea rows={3} spellCheck={!isCode} {...control} className={look} />}</Field>
  );
}

export type Option = { value: string; label: string };

export function toOptions(values: readonly string[]): Option[] {
  return values.map((value) => ({ value, label: sentenceCase(value) }));
}

type SelectProps = FieldProps & Omit<ComponentProps<"select">, "children"> & { options: Option[] };

export function SelectField({ options, ...props }: SelectProps): ReactNode {
  return (
    <Field {...props}>
      {(control) => (
        <select {...control} className="control h-8 px-1.5">
          {options.map(({ value, label }) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

type CheckboxProps = { label: ReactNode; hint?: ReactNode } & ComponentProps<"input">;

export function Checkbox({ label, hint, type = "checkbox", ...input }: CheckboxProps): ReactNode {
  return (
    <label className="flex min-h-6 items-start gap-2 py-0.5 has-enabled:cursor-pointer">
      <input type={type} {...input} className="mt-0.5 size-4 shrink-0 accent-accent-fill" />
      <span className="min-w-0">
        {label}
        {hint && <span className="block text-xs text-muted">{hint}</span>}
      </span>
    </label>
  );
}

type Binding = { value: string; onChange: (event: { target: { value: string } }) => void };

/** Ties a control to a value that is null when empty, such as a filter in the address. */
export function bindText(value: string | null, set: (value: string | null) => unknown): Binding {
  return { value: value ?? "", onChange: ({ target }) => void set(target.value || null) };
}
