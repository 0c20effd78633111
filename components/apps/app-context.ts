import { createContext, use } from "react";
import type { App } from "@/lib/contracts/apps";

export const AppContext = createContext<App | undefined>(undefined);

/** The app whose pages these are. */
export function useApp(): App {
  const app = use(AppContext);
  if (!app) throw new Error("useApp needs an app's page");
  return app;
}
