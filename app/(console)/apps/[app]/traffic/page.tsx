import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { TrafficPage } from "@/components/logs/traffic-page";

export const metadata: Metadata = { title: "Traffic" };

export default function Page(): ReactNode {
  return (
    <Guard permission="logs.read">
      <TrafficPage />
    </Guard>
  );
}
