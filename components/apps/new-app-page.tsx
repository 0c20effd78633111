"use client";

import { useRouter } from "next/navigation";
import { parseAsStringLiteral, useQueryState } from "nuqs";
import { useEffect, useEffectEvent, useRef, type ReactNode } from "react";
import { useWatch } from "react-hook-form";
import { useErrorConsent } from "@/components/diff/finding-list";
import { CodeEditor } from "@/components/editor/code-editor";
import { CHECK_DELAY_MS } from "@/components/editor/draft-frame";
import { FileButton, FileDrop, type ConfigFile } from "@/components/editor/file-input";
import { SealedValues } from "@/components/editor/sealed-values";
import { NativeForm } from "@/components/native-form/native-form";
import { useKept, useKeptForm } from "@/components/shell/kept";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { ErrorNote } from "@/components/ui/error-note";
import { SelectField, TextField } from "@/components/ui/field";
import { PageHeader } from "@/components/ui/page-header";
import { Segments } from "@/components/ui/tabs";
import { toast } from "@/components/ui/toast";
import { useDebounced } from "@/lib/client/hooks";
import { useRead, useWrite } from "@/lib/client/queries";
import { checkConfig, createApp } from "@/lib/contracts/apps";
import { NAME_RULE, slug } from "@/lib/contracts/common";
import { FORMAT_LABELS, FORMAT_NAMES, type FormatName } from "@/lib/domain/formats/names";
import { handedOver, handOver } from "./dropped-file";

const SOURCES = [
  { value: "file", label: "Import a file" },
  { value: "form", label: "Start from a form" },
] as const;

type Details = { name: string; format: FormatName | "" };

const NO_FILE: ConfigFile = { name: "", text: "" };

function nameFromFile(fileName = ""): string {
  return fileName
    .toLowerCase()
    .replace(/\.[a-z]+$/, "")
    .replace(/[^a-z0-9._-]+/g, "-")
    .replace(/^[._-]+/, "")
    .slice(0, 64);
}

export function NewAppPage(): ReactNode {
  const router = useRouter();
  const [source, setSource] = useQueryState("from", parseAsStringLiteral(["file", "form"]).withDefault("file"));
  const [file = NO_FILE, setFile] = useKept<ConfigFile>("new-app:file");
  const [formText = "{}\n", setFormText] = useKept<string>("new-app:form");
  const { register, handleSubmit, control, setValue, forget } = useKeptForm<Details>("new-app", {
    name: "",
    format: "",
  });
  const [name, chosenFormat] = useWatch({ control, name: ["name", "format"] });

  function importFile(dropped: ConfigFile): void {
    // A name that was typed stays, and one that came from the last file goes with it.
    if (name === "" || name === nameFromFile(file.name)) setValue("name", nameFromFile(dropped.name));
    setFile(dropped);
    void setSource("file");
  }
  const takeHandedOver = useEffectEvent(() => {
    const dropped = handedOver();
    handOver(undefined);
    if (!dropped) return;
    // It starts another import, which the format that was chosen for an earlier one would not fit.
    setValue("format", "");
    importFile(dropped);
  });
  useEffect(() => takeHandedOver(), []);

  const isForm = source === "form";
  const content = isForm ? formText : file.text;
  const settled = useDebounced(content, CHECK_DELAY_MS);
  const body = { content: settled, format: isForm ? "native" : chosenFormat || undefined } as const;
  const check = useRead(
    checkConfig,
    { body },
    { enabled: settled !== "", keepsPrevious: true, gcTime: 0, staleTime: Infinity },
  );
  const result = content === "" ? undefined : check.data;
  const isCreated = useRef(false);
  const create = useWrite(createApp, (app) => {
    isCreated.current = true;
    toast(`Created ${app.name}`);
    router.push(`/apps/${app.name}`);
  });
  // Forgetting it any sooner would empty the page while the next one loads.
  const forgetIfCreated = useEffectEvent(() => {
    if (!isCreated.current) return;
    forget();
    setFile(undefined);
    setFormText(undefined);
  });
  useEffect(() => {
    const leave = (): void => forgetIfCreated();
    // After an upgrade, Next loads the following page anew, and nothing unmounts.
    addEventListener("pagehide", leave);
    return () => {
      removeEventListener("pagehide", leave);
      leave();
    };
  }, []);

  const isNameValid = slug.safeParse(name).success;
  const consent = useErrorConsent(result?.findings, "Import");
  const whyDisabled =
    (content === "" && "Add a config first.") ||
    (!isNameValid && "Give the app a valid name.") ||
    ((settled !== content || check.isPlaceholderData || !result) && "The config is being checked.") ||
    (Boolean(result?.problems.length) && "Fix the config's problems first.") ||
    consent.whyNot;
  const detected = !chosenFormat && result?.format ? `${FORMAT_LABELS[result.format]} (detected)` : "Detect";
  const submit = handleSubmit(
    () => result?.format && create.mutate({ body: { name, format: result.format, content } }),
  );

  return (
    <>
      <PageHeader title="New app" crumbs={[{ label: "Apps", href: "/apps" }]} />
      <FileDrop onFile={importFile} />
      <Segments
        label="How to start"
        choices={[...SOURCES]}
        value={source}
        onChange={(value) => void setSource(value)}
      />
      <div className="grid items-start gap-4 lg:grid-cols-[minmax(0,1fr)_21rem]">
        {isForm ? (
          <NativeForm text={formText} onChange={setFormText} />
        ) : (
          <Card
            isFlush
            title={file.name || "Config"}
            description="Drop a YAML or JSON file anywhere on this page, or paste it below."
            actions={<FileButton label="Choose a file" onFile={importFile} />}
          >
            <CodeEditor
              label="Config"
              value={file.text}
              onChange={(text) => setFile({ ...file, text })}
              format={chosenFormat || (result?.format ?? "generic")}
              problems={result?.problems}
              findings={result?.findings}
            />
          </Card>
        )}
        <div className="space-y-4 lg:sticky lg:top-6">
          <Card>
            <form className="space-y-4" onSubmit={(event) => void submit(event)}>
              <TextField
                label="App name"
                isCode
                placeholder="support-assistant"
                error={name && !isNameValid ? NAME_RULE : undefined}
                {...register("name")}
              />
              {!isForm && (
                <SelectField
                  label="Format"
                  hint="It cannot be changed later."
                  options={[
                    { value: "", label: detected },
                    ...FORMAT_NAMES.map((value) => ({ value, label: FORMAT_LABELS[value] })),
                  ]}
                  {...register("format")}
                />
              )}
              {consent.checkbox}
              <ErrorNote error={create.error ?? check.error} />
              <Button
                type="submit"
                variant="primary"
                className="w-full"
                whyDisabled={whyDisabled}
                isBusy={create.isPending || create.isSuccess}
              >
                Create app
              </Button>
            </form>
          </Card>
          {result?.problems.length === 0 && <SealedValues values={result.sealed} />}
        </div>
      </div>
    </>
  );
}
