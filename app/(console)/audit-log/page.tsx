import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { ActivityPage } from "@/components/activity/activity-page";

export const metadata: Metadata = { title: "Audit log · all apps" };

export default function Page(): ReactNode {
  return (
    <Guard permission="audit.read">
      <ActivityPage />
    </Guard>
  );
}
