"use client";

import { format, isValid } from "date-fns";
import type { ReactNode } from "react";
import { TextField } from "./field";

type TimeFieldProps = { label: string; hint?: string; value: string | null; onChange: (iso: string | null) => void };

/** A moment, typed in the viewer's zone. The field keeps what is half typed, and says only what is whole. */
export function TimeField({ label, hint, value, onChange }: TimeFieldProps): ReactNode {
  const shown = value && isValid(new Date(value)) ? format(value, "yyyy-MM-dd'T'HH:mm") : "";
  return (
    <TextField
      label={label}
      hint={hint}
      type="datetime-local"
      ref={(input) => {
        if (input && input !== document.activeElement) input.value = shown;
      }}
      onChange={({ target }) => onChange(/^2\d{3}-/.test(target.value) ? new Date(target.value).toISOString() : null)}
    />
  );
}
