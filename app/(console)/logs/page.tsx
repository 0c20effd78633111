import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { LogsPage } from "@/components/logs/logs-page";

export const metadata: Metadata = { title: "Request logs" };

export default function Page(): ReactNode {
  return (
    <Guard permission="logs.read">
      <LogsPage />
    </Guard>
  );
}
