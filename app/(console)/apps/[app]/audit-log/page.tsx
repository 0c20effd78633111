import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { AppAuditLog } from "@/components/history/app-audit-log";

export const metadata: Metadata = { title: "Audit log" };

export default function Page(): ReactNode {
  return (
    <Guard permission="history.read">
      <AppAuditLog />
    </Guard>
  );
}
