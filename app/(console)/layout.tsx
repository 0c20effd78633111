import type { ReactNode } from "react";
import { Console } from "@/components/shell/console";
import { browserStorageKey, requireViewer } from "@/lib/server/access/sign-in/page-viewer";

export default async function ConsoleLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const viewer = await requireViewer();
  return (
    <Console viewer={viewer} storageKey={browserStorageKey(viewer)}>
      {children}
    </Console>
  );
}
