"use client";

import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { PageHeader } from "@/components/ui/page-header";
import { Tabs } from "@/components/ui/tabs";

const PAGES = [
  { label: "People", href: "/admin" },
  { label: "Groups", href: "/admin/groups" },
  { label: "API keys", href: "/admin/keys" },
  { label: "Categories", href: "/admin/categories" },
];

export function AdminFrame({ children }: { children: ReactNode }): ReactNode {
  const path = usePathname();
  return (
    <>
      <div className="space-y-2">
        <PageHeader title="Administration" />
        <Tabs label="Administration" tabs={PAGES.map((page) => ({ ...page, isCurrent: path === page.href }))} />
      </div>
      {children}
    </>
  );
}
