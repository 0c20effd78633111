"use client";

import type { UseQueryResult } from "@tanstack/react-query";
import { useSearchParams } from "next/navigation";
import { useEffect, useMemo, useState, type ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { useKept } from "@/components/shell/kept";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Loaded } from "@/components/ui/states";
import { useDebounced } from "@/lib/client/hooks";
import { useRead } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import type { App } from "@/lib/contracts/apps";
import { getConfig, previewConfig } from "@/lib/contracts/configs";
import type { Answer } from "@/lib/contracts/endpoints";
import type { Problem } from "@/lib/domain/errors";
import { isNewError, type Finding } from "@/lib/domain/findings/finding";
import { AmendingNote, useAmended } from "./amending-note";
import { explanationName, useDraft } from "./drafts";
import { MergeDraftButton } from "./merge-draft-button";
import { OvertakenNote } from "./overtaken-note";
import { ReviewDialog, type Intent } from "./review-dialog";

export const CHECK_DELAY_MS = 350;

type Live = Answer<"getConfig">;

export type Editing = {
  live: Live;
  /** The live text, with the unsaved edits if there are any. */
  text: string;
  isEdited: boolean;
  /** Missing for those who may neither edit nor ask. With a summary, as a form gives one, it goes on to the diff. */
  onChange?: (text: string, summary?: string) => void;
  problems?: Problem[];
  findings?: Finding[];
};

type FrameProps = { children: (editing: Editing) => ReactNode };

/** What the server finds wrong with a text, once typing pauses. */
function useProblems(app: App, text: string | undefined): Pick<Editing, "problems" | "findings"> {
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

/** The config can be large, so it is read again only when the app, which is polled, names a newer version. */
function useLiveConfig(app: App): UseQueryResult<Live> {
  const config = useRead(getConfig, { params: { app: app.name } });
  const { refetch } = config;
  const isBehind = config.data !== undefined && config.data.version < app.live_version;
  useEffect(() => {
    if (isBehind) void refetch({ cancelRefetch: false });
  }, [isBehind, refetch]);
  return config;
}

function Frame({ app, live, children }: FrameProps & { app: App; live: Live }): ReactNode {
  const [draft, setDraft] = useDraft(app.name);
  const [, setExplanation] = useKept(explanationName(app.name, draft));
  const amended = useAmended(draft);
  const [intent, setIntent] = useState<Intent | undefined>(
    useSearchParams().get("review") === "request" ? "request" : undefined,
  );
  const { problems, findings } = useProblems(app, draft?.text);
  const newErrors = findings?.filter(isNewError).length ?? 0;
  const { edit, request } = app.actions;
  const maySave = edit.allowed && !draft?.amends;

  function change(text: string, summary?: string): void {
    const base = draft ?? { baseVersion: live.version, baseText: live.content };
    const summaries = [draft?.summary, summary].filter(Boolean);
    const isUnchanged = text === base.baseText;
    setDraft(isUnchanged && !draft?.amends ? draft?.setAside : { ...base, text, summary: summaries.join("; ") });
    if (summary && !isUnchanged) setIntent(maySave ? "save" : "request");
  }
  function finish(): void {
    setIntent(undefined);
    setExplanation(undefined);
    setDraft(draft?.setAside);
  }

  const onChange = edit.allowed || request.allowed ? change : undefined;
  return (
    <>
      {app.caveat && <Callout tone="warn" title={app.caveat} />}
      {!onChange && <Callout title="Read-only">{request.reason}</Callout>}
      {amended && <AmendingNote request={amended} />}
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
      {children({
        live,
        text: draft?.text ?? live.content,
        isEdited: draft !== undefined,
        onChange,
        problems,
        findings,
      })}
      {draft && (
        <div className="sticky bottom-4 z-20 flex flex-wrap items-center justify-end gap-2 rounded-lg border border-edge bg-surface px-4 py-2.5 shadow-lg">
          <p role="status" className="mr-auto font-medium">
            {draft.amends ? `Amending #${draft.amends.number}` : "Unsaved changes"}{" "}
            {problems && <span className="font-normal text-bad">with {plural(problems.length, "problem")}</span>}
            {newErrors > 0 && <span className="font-normal text-bad">with {plural(newErrors, "new error")}</span>}
          </p>
          <Button variant="quiet" onClick={finish}>
            Discard
          </Button>
          <Button
            variant={maySave ? "secondary" : "primary"}
            whyDisabled={request.reason}
            onClick={() => setIntent("request")}
          >
            {amended?.actions.amend.allowed ? "Submit the revision…" : "Submit for approval…"}
          </Button>
          {maySave && (
            <Button variant="primary" onClick={() => setIntent("save")}>
              Review and save…
            </Button>
          )}
        </div>
      )}
      {draft && intent && (
        <ReviewDialog
          key={intent}
          onAskInstead={() => setIntent("request")}
          app={app}
          draft={draft}
          intent={intent}
          onDone={finish}
          onClose={() => setIntent(undefined)}
        />
      )}
    </>
  );
}

/** Every way to edit an app's config works on one draft, and ends in the same diff. */
export function DraftFrame({ children }: FrameProps): ReactNode {
  const app = useApp();
  const config = useLiveConfig(app);
  return (
    <Loaded query={config}>
      {(live) => (
        <Frame app={app} live={live}>
          {children}
        </Frame>
      )}
    </Loaded>
  );
}
