import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { AppAuditLog } from "@/components/history/app-audit-log";

export const metadata: Metadata = { title: "Audit log" };

export default guardedPage("history.read", AppAuditLog);
