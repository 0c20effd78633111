import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ConfigEditor } from "@/components/editor/config-editor";

export const metadata: Metadata = { title: "File" };

export default function Page(): ReactNode {
  return <ConfigEditor />;
}
