import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { NewAppPage } from "@/components/apps/new-app-page";

export const metadata: Metadata = { title: "New app" };

export default function Page(): ReactNode {
  return (
    <Guard permission="administer">
      <NewAppPage />
    </Guard>
  );
}
