import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { ComparePage } from "@/components/history/compare-page";

export const metadata: Metadata = { title: "Compare" };

export default function Page(): ReactNode {
  return (
    <Guard permission="history.read">
      <ComparePage />
    </Guard>
  );
}
