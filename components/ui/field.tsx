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

/** A label, a control and its hint or error, tied together for screen readers. */
export function Field({
  label,
  hint,
  error,
  isLabelHidden,
  className,
  children,
}: FieldProps & { children: (control: ControlProps) => ReactNode }): ReactNode {
  const id = useId();
  const note = error ?? hint;
  return (
    <div className={clsx("relative min-w-0", className)}>
      <label htmlFor={id} className={isLabelHidden ? "sr-only" : "mb-1 block text-xs font-medium"}>
        {label}
      </label>
      {children({ id, "aria-describedby": note ? `${id}-note` : undefined, "aria-invalid": error ? true : undefined })}
      {note && (
        <p id={`${id}-note`} className={clsx("mt-1 text-xs", error ? "text-bad" : "text-muted")}>
          {note}
        </p>
      )}
    </div>
  );
}

function split<Props>({
  label,
  hint,
  error,
  isLabelHidden,
  className,
  ...rest
}: FieldProps & Props): [FieldProps, Omit<Props, keyof FieldProps>] {
  return [{ label, hint, error, isLabelHidden, className }, rest];
}

export function TextField({
  isCode,
  ...props
}: FieldProps & ComponentProps<"input"> & { isCode?: boolean }): ReactNode {
  const [field, input] = split<ComponentProps<"input">>(props);
  return (
    <Field {...field}>
      {(control) => (
        <input
          autoComplete="off"
          spellCheck={false}
          {...control}
          {...input}
          className={clsx("control", isCode && "font-mono")}
        />
      )}
    </Field>
  );
}

export function TextArea({
  isCode,
  ...props
}: FieldProps & ComponentProps<"textarea"> & { isCode?: boolean }): ReactNode {
  const [field, input] = split<ComponentProps<"textarea">>(props);
  return (
    <Field {...field}>
      {(control) => (
        <textarea
          rows={3}
          spellCheck={!isCode}
          {...control}
          {...input}
          className={clsx("control block py-1.5", isCode && "font-mono")}
        />
      )}
    </Field>
  );
}

export type Option = { value: string; label: string };

export function toOptions(values: readonly string[]): Option[] {
  return values.map((value) => ({ value, label: sentenceCase(value) }));
}

export function SelectField({
  options,
  ...props
}: FieldProps & ComponentProps<"select"> & { options: Option[] }): ReactNode {
  const [field, select] = split<ComponentProps<"select">>(props);
  return (
    <Field {...field}>
      {(control) => (
        <select {...control} {...select} className="control h-8 px-1.5">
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

export function Checkbox({
  label,
  hint,
  type = "checkbox",
  ...input
}: { label: ReactNode; hint?: ReactNode } & ComponentProps<"input">): ReactNode {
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
