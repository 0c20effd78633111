import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { GatewaysPage } from "@/components/gateways/gateways-page";

export const metadata: Metadata = { title: "Gateways" };

export default function Page(): ReactNode {
  return (
    <Guard permission="history.read">
      <GatewaysPage />
    </Guard>
  );
}
