"use client";

import { createContext, use, useEffect, useMemo, useState, type ReactNode } from "react";

/** Unsaved edits, and the version that they started from. */
export type Draft = { text: string; baseVersion: number; baseText: string };

type Drafts = { drafts: ReadonlyMap<string, Draft>; setDraft: (app: string, draft: Draft | undefined) => void };

const DraftsContext = createContext<Drafts>({ drafts: new Map(), setDraft: () => undefined });

/** Drafts outlive moving between pages. They can hold typed secrets, so they are kept in memory and nowhere else. */
export function DraftsProvider({ children }: { children: ReactNode }): ReactNode {
  const [drafts, setDrafts] = useState<Drafts["drafts"]>(new Map());
  const hasDrafts = drafts.size > 0;

  useEffect(() => {
    if (!hasDrafts) return undefined;
    const warn = (event: BeforeUnloadEvent): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [hasDrafts]);

  const value = useMemo(
    (): Drafts => ({
      drafts,
      setDraft: (app, draft) =>
        setDrafts(
          (before) => new Map(draft ? [...before, [app, draft]] : [...before].filter(([name]) => name !== app)),
        ),
    }),
    [drafts],
  );
  return <DraftsContext value={value}>{children}</DraftsContext>;
}

export function useDraft(app: string): [Draft | undefined, (draft: Draft | undefined) => void] {
  const { drafts, setDraft } = use(DraftsContext);
  return [drafts.get(app), (draft) => setDraft(app, draft)];
}
