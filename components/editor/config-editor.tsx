"use client";

import type { UseQueryResult } from "@tanstack/react-query";
import { parseAsStringLiteral, useQueryState } from "nuqs";
import { useEffect, useMemo, useState, type ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { NativeForm } from "@/components/native-form/native-form";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { Loaded } from "@/components/ui/states";
import { Segments } from "@/components/ui/tabs";
import { useDebounced } from "@/lib/client/hooks";
import { useRead } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import type { App } from "@/lib/contracts/apps";
import { getConfig, previewConfig } from "@/lib/contracts/configs";
import type { ResponseOf } from "@/lib/contracts/endpoint";
import type { Problem } from "@/lib/domain/errors";
import { isNewError, type Finding } from "@/lib/domain/findings/finding";
import { CodeEditor } from "./code-editor";
import { useDraft } from "./drafts";
import { FileButton, FileDrop } from "./file-input";
import { MergeDraftButton } from "./merge-draft-button";
import { OvertakenNote } from "./overtaken-note";
import { ReviewDialog, type Intent } from "./review-dialog";

export const CHECK_DELAY_MS = 350;

const VIEWS = [
  { value: "form", label: "Form" },
  { value: "code", label: "Code" },
] as const;

/** What the server finds wrong with a text, once typing pauses. */
function useProblems(app: App, text: string | undefined): { problems?: Problem[]; findings?: Finding[] } {
  const content = useDebounced(text, CHECK_DELAY_MS);
  const input = { params: { app: app.name }, body: { content: content ?? "" } };
  const { data, error } = useRead(previewConfig, input, {
    enabled: content !== undefined && text !== undefined,
    gcTime: 0,
    staleTime: Infinity,
    keepsPrevious: true,
  });
  const problems = useMemo(
    () => (error ? (error.details.length > 0 ? error.details : [{ message: error.message }]) : undefined),
    [error],
  );
  return text === undefined ? {} : { problems, findings: data?.findings };
}

function Editor({ app, live }: { app: App; live: ResponseOf<typeof getConfig> }): ReactNode {
  const [draft, setDraft] = useDraft(app.name);
  const [view, setView] = useQueryState("view", parseAsStringLiteral(["form", "code"]).withDefault("form"));
  const [intent, setIntent] = useState<Intent>();
  const { problems, findings } = useProblems(app, draft?.text);
  const newErrors = findings?.filter(isNewError).length ?? 0;
  const { edit, request } = app.actions;
  const text = draft?.text ?? live.content;

  function change(next: string): void {
    const base = draft ?? { baseVersion: live.version, baseText: live.content };
    setDraft(next === base.baseText ? undefined : { ...base, text: next });
  }
  function finish(): void {
    setIntent(undefined);
    setDraft(undefined);
  }

  const onChange = edit.allowed || request.allowed ? change : undefined;
  const hasForm = app.format === "native";
  return (
    <>
      {app.caveat && <Callout tone="warn" title={app.caveat} />}
      {!onChange && <Callout title="Read-only">{request.reason}</Callout>}
      {draft && draft.baseVersion !== live.version && (
        <OvertakenNote
          app={app}
          baseVersion={draft.baseVersion}
          liveVersion={live.version}
          actions={
            <>
              <MergeDraftButton app={app} draft={draft} live={live} />
              <Button size="small" onClick={finish}>
                Discard my edits and load v{live.version}
              </Button>
            </>
          }
        />
      )}
      <div className="flex flex-wrap items-center gap-3">
        {hasForm && (
          <Segments label="Editor" choices={[...VIEWS]} value={view} onChange={(value) => void setView(value)} />
        )}
        <p className="flex-1 basis-56 text-xs text-muted">
          {hasForm && view === "form"
            ? "Secrets are sealed: they can be replaced, but not read."
            : `Each [REDACTED:…] is a sealed secret.${onChange ? " Leave it to keep the secret, or type over it." : ""}`}
        </p>
        {onChange && <FileButton label="Load a file" onFile={(file) => change(file.text)} />}
        {onChange && <FileDrop onFile={(file) => change(file.text)} />}
      </div>
      {hasForm && view === "form" ? (
        <NativeForm text={text} onChange={onChange} />
      ) : (
        <Card isFlush>
          <CodeEditor
            label="Config"
            value={text}
            onChange={onChange}
            problems={problems}
            findings={draft ? findings : live.findings}
            marksNew={findings !== undefined}
          />
        </Card>
      )}
      {draft && (
        <div className="sticky bottom-4 z-20 flex flex-wrap items-center justify-end gap-2 rounded-lg border border-edge bg-surface px-4 py-2.5 shadow-lg">
          <p role="status" className="mr-auto font-medium">
            Unsaved changes{" "}
            {problems && <span className="font-normal text-bad">with {plural(problems.length, "problem")}</span>}
            {newErrors > 0 && <span className="font-normal text-bad">with {plural(newErrors, "new error")}</span>}
          </p>
          <Button variant="quiet" onClick={finish}>
            Discard
          </Button>
          <Button
            variant={edit.allowed ? "secondary" : "primary"}
            whyDisabled={request.reason}
            onClick={() => setIntent("request")}
          >
            Submit for approval…
          </Button>
          {edit.allowed && (
            <Button variant="primary" onClick={() => setIntent("save")}>
              Review and save…
            </Button>
          )}
        </div>
      )}
      {draft && intent && (
        <ReviewDialog app={app} draft={draft} intent={intent} onDone={finish} onClose={() => setIntent(undefined)} />
      )}
    </>
  );
}

export function ConfigEditor(): ReactNode {
  const app = useApp();
  const config = useLiveConfig(app);
  return <Loaded query={config}>{(live) => <Editor app={app} live={live} />}</Loaded>;
}

/** The config can be large, so it is read again only when the app, which is polled, names a newer version. */
function useLiveConfig(app: App): UseQueryResult<ResponseOf<typeof getConfig>> {
  const config = useRead(getConfig, { params: { app: app.name } });
  const { refetch } = config;
  const isBehind = config.data !== undefined && config.data.version < app.live_version;
  useEffect(() => {
    if (isBehind) void refetch({ cancelRefetch: false });
  }, [isBehind, refetch]);
  return config;
}
