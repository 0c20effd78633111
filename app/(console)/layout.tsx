import type { ReactNode } from "react";
import { Console } from "@/components/shell/console";
import { requireViewer } from "@/lib/server/access/sign-in/page-viewer";

export default async function ConsoleLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return <Console viewer={await requireViewer()}>{children}</Console>;
}
