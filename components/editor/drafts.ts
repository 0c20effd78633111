import { DRAFT_PREFIX, useKept } from "@/components/shell/kept";

/** Unsaved edits, and the version that they started from. */
export type Draft = {
  text: string;
  baseVersion: number;
  baseText: string;
  /** What a form did, as a first title for the request or message for the version. */
  summary?: string;
};

export function useDraft(app: string): [Draft | undefined, (draft: Draft | undefined) => void] {
  return useKept<Draft>(DRAFT_PREFIX + app);
}
