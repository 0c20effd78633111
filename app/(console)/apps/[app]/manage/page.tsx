import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { ManagePage } from "@/components/apps/manage-page";

export const metadata: Metadata = { title: "Manage" };

export default function Page(): ReactNode {
  return (
    <Guard permission="administer">
      <ManagePage />
    </Guard>
  );
}
