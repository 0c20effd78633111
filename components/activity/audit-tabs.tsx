"use client";

import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { Tabs } from "@/components/ui/tabs";

const PAGES = [
  { label: "Changes", href: "/audit-log" },
  { label: "Events", href: "/audit-log/events" },
  { label: "Proof", href: "/audit-log/proof" },
];

export function AuditTabs(): ReactNode {
  const path = usePathname();
  return <Tabs label="Audit log" tabs={PAGES.map((page) => ({ ...page, isCurrent: path === page.href }))} />;
}
