"use client";

import { KeyRound } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Field, TextArea, TextField } from "@/components/ui/field";
import { hasMarker } from "@/lib/domain/document/markers";
import type { Json } from "@/lib/domain/document/tree";
import type { BoundProps } from "./fields";
import { useField, useIsEditable } from "./form-context";

const REFERENCE = /^(?:os\.environ\/|\$\{)/;

/** Shows a sealed secret as "Set". While it is being replaced, an empty box still means "keep it". */
export function SecretField({ path, isMultiline, ...props }: BoundProps & { isMultiline?: boolean }): ReactNode {
  const { value, text, error, set } = useField(path);
  const [replaced, setReplaced] = useState<Json>();
  const isEditable = useIsEditable();
  const isSealed = hasMarker(JSON.stringify(value));

  if (isSealed && replaced === undefined) {
    const action = (verb: string, onClick: () => void): ReactNode => (
      <Button variant="quiet" size="small" aria-label={`${verb} ${props.label}`} onClick={onClick}>
        {verb}
      </Button>
    );
    return (
      <Field {...props} error={error}>
        {({ id }) => (
          <div className="control flex items-center gap-1 bg-sunken py-0 pr-0.5">
            <KeyRound className="size-3.5 text-muted" />
            <output id={id} className="flex-1 pl-1">
              Set
            </output>
            {isEditable && action("Replace", () => setReplaced(value))}
            {isEditable && action("Remove", () => set(undefined))}
          </div>
        )}
      </Field>
    );
  }

  function keepCurrent(): void {
    set(replaced);
    setReplaced(undefined);
  }
  const keep = (
    <button type="button" className="link min-h-6" onClick={keepCurrent}>
      Keep the current one
    </button>
  );
  const input = {
    ...props,
    error,
    isCode: true,
    autoFocus: replaced !== undefined,
    hint: replaced === undefined ? props.hint : keep,
    value: isSealed ? "" : text,
    onChange: ({ target }: { target: { value: string } }) => set(target.value || replaced),
  };
  return isMultiline ? (
    <TextArea {...input} />
  ) : (
    <TextField {...input} type={REFERENCE.test(text) ? "text" : "password"} autoComplete="new-password" />
  );
}
