import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { VersionPage } from "@/components/history/version-page";

export const metadata: Metadata = { title: "Version" };

export default async function Page({ params }: { params: Promise<{ version: string }> }): Promise<ReactNode> {
  return (
    <Guard permission="history.read">
      <VersionPage reference={(await params).version} />
    </Guard>
  );
}
