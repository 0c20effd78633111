"use client";

import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { ADMIN_PAGES } from "@/components/shell/pages";
import { PageHeader } from "@/components/ui/page-header";
import { Tabs } from "@/components/ui/tabs";

export function AdminFrame({ children }: { children: ReactNode }): ReactNode {
  const path = usePathname();
  return (
    <>
      <div className="space-y-2">
        <PageHeader title="Administration" />
        <Tabs label="Administration" tabs={ADMIN_PAGES.map((page) => ({ ...page, isCurrent: path === page.href }))} />
      </div>
      {children}
    </>
  );
}
