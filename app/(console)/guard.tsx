import type { ComponentType, ReactNode } from "react";
import { DeadEnd } from "@/components/shell/dead-end";
import type { Permission } from "@/lib/domain/access/permissions";
import { mayOpenPage } from "@/lib/server/access/sign-in/page-viewer";

type GuardProps = { permission: Permission; children: ReactNode };

/** Pages hold no data of their own, so this only spares people a page whose every call would be refused. */
export async function Guard({ permission, children }: GuardProps): Promise<ReactNode> {
  return (await mayOpenPage(permission)) ? children : <DeadEnd reason="forbidden" />;
}

export function guardedPage(permission: Permission, Content: ComponentType): () => ReactNode {
  return () => (
    <Guard permission={permission}>
      <Content />
    </Guard>
  );
}
