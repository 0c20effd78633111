"use client";

import { parseAsStringLiteral, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { NativeForm } from "@/components/native-form/native-form";
import { Card } from "@/components/ui/card";
import { Segments } from "@/components/ui/tabs";
import { CodeEditor } from "./code-editor";
import { DraftFrame, type Editing } from "./draft-frame";
import { FileButton, FileDrop } from "./file-input";

const VIEWS = [
  { value: "form", label: "Form" },
  { value: "code", label: "Code" },
] as const;

function Editor({ live, text, isEdited, onChange, problems, findings }: Editing): ReactNode {
  const app = useApp();
  const [view, setView] = useQueryState("view", parseAsStringLiteral(["form", "code"]).withDefault("form"));
  const hasForm = app.format === "native";
  return (
    <>
      <div className="flex flex-wrap items-center gap-3">
        {hasForm && (
          <Segments label="Editor" choices={[...VIEWS]} value={view} onChange={(value) => void setView(value)} />
        )}
        <p className="flex-1 basis-56 text-xs text-muted">
          {hasForm && view === "form"
            ? "Secrets are sealed: they can be replaced, but not read."
            : `${hasForm ? "" : "Point at a setting to see what it does. "}Each “secret” chip is a sealed value.${onChange ? " Leave it to keep the secret, or click it and type a new one." : ""}`}
        </p>
        {onChange && <FileButton label="Load a file" onFile={(file) => onChange(file.text)} />}
        {onChange && <FileDrop onFile={(file) => onChange(file.text)} />}
      </div>
      {hasForm && view === "form" ? (
        <NativeForm text={text} onChange={onChange} />
      ) : (
        <Card isFlush>
          <CodeEditor
            label="Config"
            value={text}
            onChange={onChange}
            format={app.format}
            problems={problems}
            findings={isEdited ? findings : live.findings}
            marksNew={findings !== undefined}
          />
        </Card>
      )}
    </>
  );
}

export function ConfigEditor(): ReactNode {
  return <DraftFrame>{(editing) => <Editor {...editing} />}</DraftFrame>;
}
