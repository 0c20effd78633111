import { useRouter } from "next/navigation";
import { DRAFT_PREFIX, useKept } from "@/components/shell/kept";

/** Unsaved edits, and the version that they started from. */
export type Draft = {
  text: string;
  baseVersion: number;
  baseText: string;
  /** What a form did, as a first title for the request or message for the version. */
  summary?: string;
  /** The request whose next revision this is. */
  amends?: {
    number: number;
    title: string;
    description: string;
    followLive: boolean;
    applyAt: string;
    revertAt: string;
  };
  /** The edits that were unsaved when the amendment began. They come back when it ends. */
  setAside?: Draft;
};

export function useDraft(app: string): [Draft | undefined, (draft: Draft | undefined) => void] {
  return useKept<Draft>(DRAFT_PREFIX + app);
}

/** The name under which the words that go with a draft are kept. */
export function explanationName(app: string, draft: Draft | undefined): string {
  return `explanation:${app}:${draft?.amends?.number ?? ""}`;
}

/** Puts a text into the editor as a request to be, and sets aside whatever is unsaved there. */
export function useAskInstead(app: string): (draft: Draft) => void {
  const router = useRouter();
  const [setAside, setDraft] = useDraft(app);
  return (draft) => {
    setDraft({ ...draft, setAside });
    router.push(`/apps/${app}?review=request`);
  };
}
