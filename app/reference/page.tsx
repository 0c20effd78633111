import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ApiReference } from "@/components/reference/api-reference";

export const metadata: Metadata = { title: "API reference" };

export default function Page(): ReactNode {
  return <ApiReference />;
}
