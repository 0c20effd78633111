import type { Metadata } from "next";
import type { ReactNode } from "react";
import { KeysCard } from "@/components/admin/keys-card";

export const metadata: Metadata = { title: "API keys" };

export default function Page(): ReactNode {
  return <KeysCard />;
}
