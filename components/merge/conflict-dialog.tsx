"use client";

import type { ReactNode } from "react";
import { TextDiff } from "@/components/diff/text-diff";
import { Dialog } from "@/components/ui/dialog";
import type { Failure } from "@/components/ui/error-note";
import { ConflictList } from "./conflict-list";
import { useMerge, type Settlement, type Texts } from "./use-merge";

type ConflictDialogProps = {
  texts: Texts;
  liveVersion: number;
  label: string;
  progress?: { isPending: boolean; error: Failure | null };
  onSettled: (text: string, resolutions: Settlement["resolutions"]) => void;
  onClose: () => void;
};

export function ConflictDialog({ texts, liveVersion, label, onSettled, ...dialog }: ConflictDialogProps): ReactNode {
  const settlement = useMerge(texts);
  const { text, resolutions } = settlement;
  return (
    <Dialog
      isWide
      title="Settle the conflicts"
      description="These fields were changed on both sides. Choose a value for each: the rest is merged already."
      {...dialog}
      submit={{
        label,
        whyDisabled: text === undefined && "Choose a value for each field first.",
        onSubmit: () => text !== undefined && onSettled(text, resolutions),
      }}
    >
      <ConflictList settlement={settlement} labels={{ live: `Keep v${liveVersion}'s`, proposed: "Use mine" }} />
      {text !== undefined && (
        <TextDiff before={{ label: `v${liveVersion} (live)`, text: texts.live }} after={{ label: "Merged", text }} />
      )}
    </Dialog>
  );
}
