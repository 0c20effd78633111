"use client";

import { useMemo, type ReactNode } from "react";
import { Controller, type Control } from "react-hook-form";
import { useApp } from "@/components/apps/app-context";
import { useKeptForm } from "@/components/shell/kept";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Dialog } from "@/components/ui/dialog";
import { SelectField, Suggestions, TextField } from "@/components/ui/field";
import { submitSheet, type OpenConfig, type OpenFile } from "@/lib/domain/formats/open-file";
import { listSubjects, type Answers, type ChangeForm, type Input } from "@/lib/domain/forms/form";
import { hideMarkers } from "@/lib/domain/overview/overview";

/** Keeps a long choice from running under the arrow. */
const LONG_CHOICES = "[&_select]:truncate [&_select]:pr-6";

type QuestionProps = { input: Input; name: string; control: Control<Answers> };

function Question({ input, name, control }: QuestionProps): ReactNode {
  const { label, hint, initial, choices, suggestions, isSecret } = input;
  return (
    <Controller
      name={name}
      control={control}
      render={({ field, fieldState }) => {
        const props = { ...field, label, hint, error: fieldState.error?.message, value: field.value ?? initial ?? "" };
        if (choices) return <SelectField {...props} className={LONG_CHOICES} options={choices} />;
        return (
          <>
            <TextField
              {...props}
              isCode
              type={isSecret ? "password" : "text"}
              autoComplete={isSecret ? "new-password" : "off"}
              list={suggestions && name}
            />
            {suggestions && <Suggestions id={name} values={suggestions} />}
          </>
        );
      }}
    />
  );
}

type FormDialogProps = {
  file: OpenFile;
  config: OpenConfig;
  form: ChangeForm;
  /** The label of the subject, or the name of its model. */
  about: string | null;
  onPick: (label: string) => void;
  onDone: (text: string, summary: string) => void;
  onClose: () => void;
};

/** Shows any form that a format describes. */
export function FormDialog({ file, config, form, about, onPick, onDone, onClose }: FormDialogProps): ReactNode {
  const app = useApp();
  const subjects = useMemo(() => listSubjects(form, config.root), [form, config]);
  const subject =
    subjects.find(({ label }) => label === about) ?? subjects.find(({ model }) => model === about) ?? subjects[0];
  const sheet = useMemo(() => subject?.open(), [subject]);
  const { control, getValues, setError, clearErrors, formState, forget } = useKeptForm<Answers>(
    `change:${app.name}:${config.path}:${form.id}`,
    {},
  );

  if (!subject || !sheet)
    return (
      <Dialog title={form.title} description={form.whyUnavailable} onClose={onClose}>
        <ButtonLink href={`/apps/${app.name}/file`}>Edit the file</ButtonLink>
      </Dialog>
    );

  // An answer that starts from the subject's own value belongs to that subject. Any other stays when another is picked.
  const scope = subject.label.replace(/[^a-z\d]/gi, (character) => `_${character.charCodeAt(0)}_`);
  const nameField = ({ name, initial }: Input): string => (initial === undefined ? name : `${name}_${scope}`);
  const submit = (): void => {
    clearErrors();
    const result = submitSheet(
      file,
      sheet,
      Object.fromEntries(sheet.inputs.map((input) => [input.name, getValues(nameField(input))])),
    );
    if ("text" in result) {
      forget();
      return onDone(result.text, result.summary);
    }
    for (const fault of [result, ...(result.others ?? [])]) {
      const input = sheet.inputs.find(({ name }) => name === fault.input);
      setError(input ? nameField(input) : "root", { message: fault.objection }, { shouldFocus: fault === result });
    }
  };
  const objection = formState.errors.root?.message;
  const notes = sheet.notes?.flatMap((note) => note || []) ?? [];
  return (
    <Dialog
      title={form.title}
      description={form.description}
      onClose={onClose}
      progress={{ isPending: false, error: objection ? { message: objection } : null }}
      submit={{ label: "Review the change", onSubmit: submit }}
    >
      <SelectField
        label={form.subjectLabel}
        className={LONG_CHOICES}
        options={subjects.map(({ label }) => ({ value: label, label: hideMarkers(label) }))}
        value={subject.label}
        onChange={({ target }) => {
          clearErrors();
          onPick(target.value);
        }}
      />
      {sheet.inputs.map((input) => (
        <Question key={nameField(input)} input={input} name={nameField(input)} control={control} />
      ))}
      {notes.length > 0 && (
        <Callout>
          {notes.map((note) => (
            <p key={note}>{hideMarkers(note)}</p>
          ))}
        </Callout>
      )}
    </Dialog>
  );
}
