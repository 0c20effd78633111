import type { Metadata } from "next";
import type { ReactNode } from "react";
import { AppsPage } from "@/components/apps/apps-page";

export const metadata: Metadata = { title: "Apps" };

export default function Page(): ReactNode {
  return <AppsPage />;
}
