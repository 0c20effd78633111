"use client";

import type { ReactNode } from "react";
import { useNews } from "@/lib/client/news";
import type { Viewer } from "@/lib/contracts/accounts";
import { KeptProvider } from "./kept";
import { useShortcuts } from "./shortcuts";
import { PAGE_WIDTH, TopBar } from "./top-bar";
import { ViewerContext } from "./viewer";

type ConsoleProps = { viewer: Viewer; storageKey: string; children: ReactNode };

/** The frame around every signed-in page. */
export function Console({ viewer, storageKey, children }: ConsoleProps): ReactNode {
  useShortcuts();
  useNews();
  return (
    <ViewerContext value={viewer}>
      <KeptProvider storageKey={storageKey}>
        <TopBar />
        <main id="main" className={`${PAGE_WIDTH} space-y-5 pt-6 pb-16`}>
          {children}
        </main>
      </KeptProvider>
    </ViewerContext>
  );
}
