import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { ProofPage } from "@/components/events/proof-page";

export const metadata: Metadata = { title: "Proof" };

export default function Page(): ReactNode {
  return (
    <Guard permission="audit.read">
      <ProofPage />
    </Guard>
  );
}
