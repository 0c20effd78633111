"use client";

import { GitMerge } from "lucide-react";
import { useState, type ReactNode } from "react";
import { ConflictDialog } from "@/components/merge/conflict-dialog";
import { mergeTexts } from "@/components/merge/use-merge";
import { Button } from "@/components/ui/button";
import { toast } from "@/components/ui/toast";
import type { App } from "@/lib/contracts/apps";
import { useDraft, type Draft } from "./drafts";

type MergeDraftProps = { app: App; draft: Draft; live: { version: number; content: string } };

/** Moves unsaved edits onto the version that went live meanwhile. Nothing is saved by it. */
export function MergeDraftButton({ app, draft, live }: MergeDraftProps): ReactNode {
  const [, setDraft] = useDraft(app.name);
  const [isSettling, setSettling] = useState(false);
  const texts = { format: app.format, base: draft.baseText, live: live.content, proposed: draft.text };

  function adopt(text: string): void {
    setDraft({ ...draft, text, baseVersion: live.version, baseText: live.content });
    toast(`Your edits are now based on v${live.version}`);
  }
  function start(): void {
    const merged = mergeTexts(texts);
    if (!merged) toast("Your text does not parse. Fix that, and then merge.");
    else if (merged.conflicts) setSettling(true);
    else adopt(merged.text);
  }

  return (
    <>
      <Button size="small" variant="primary" onClick={start}>
        <GitMerge /> Merge my edits onto v{live.version}
      </Button>
      {isSettling && (
        <ConflictDialog
          key={live.version}
          texts={texts}
          liveVersion={live.version}
          label="Merge"
          onSettled={adopt}
          onClose={() => setSettling(false)}
        />
      )}
    </>
  );
}
