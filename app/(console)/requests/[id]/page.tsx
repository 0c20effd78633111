import type { Metadata } from "next";
import type { ReactNode } from "react";
import { RequestPage } from "@/components/requests/request-page";

export const metadata: Metadata = { title: "Change request" };

export default async function Page({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  return <RequestPage reference={(await params).id} />;
}
