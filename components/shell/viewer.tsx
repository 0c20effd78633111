"use client";

import { createContext, use } from "react";
import type { Viewer } from "@/lib/contracts/accounts";
import type { Permission } from "@/lib/domain/access/permissions";

export const ViewerContext = createContext<Viewer | undefined>(undefined);

export function useViewer(): Viewer {
  const viewer = use(ViewerContext);
  if (!viewer) throw new Error("useViewer needs a signed-in page");
  return viewer;
}

/** Only decides what to show. The server asks the same predicate again for every call. */
export function useCan(permission: Permission): boolean {
  return useViewer().permissions.includes(permission);
}
