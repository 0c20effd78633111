import type { Metadata } from "next";
import type { ReactNode } from "react";
import { QueuePage } from "@/components/requests/queue-page";

export const metadata: Metadata = { title: "Requests" };

export default function Page(): ReactNode {
  return <QueuePage />;
}
