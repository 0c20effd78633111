"use client";

import type { ReactNode } from "react";
import { DraftsProvider } from "@/components/editor/drafts";
import type { Viewer } from "@/lib/contracts/accounts";
import { useShortcuts } from "./shortcuts";
import { PAGE_WIDTH, TopBar } from "./top-bar";
import { ViewerContext } from "./viewer";

/** The frame around every signed-in page. */
export function Console({ viewer, children }: { viewer: Viewer; children: ReactNode }): ReactNode {
  useShortcuts();
  return (
    <ViewerContext value={viewer}>
      <DraftsProvider>
        <TopBar />
        <main id="main" className={`${PAGE_WIDTH} space-y-5 pt-6 pb-16`}>
          {children}
        </main>
      </DraftsProvider>
    </ViewerContext>
  );
}
