import type { ReactNode } from "react";
import { ConfigEditor } from "@/components/editor/config-editor";

export default function Page(): ReactNode {
  return <ConfigEditor />;
}
