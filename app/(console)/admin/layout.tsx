import type { ReactNode } from "react";
import { Guard } from "@/app/(console)/guard";
import { AdminFrame } from "@/components/admin/admin-frame";

export default function AdminLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <Guard permission="administer">
      <AdminFrame>{children}</AdminFrame>
    </Guard>
  );
}
