import { redirect } from "next/navigation";
import type { Role } from "@/lib/domain/access/principal";
import { requireViewer } from "@/lib/server/access/sign-in/page-viewer";

const START_PAGES: Record<Role, string> = {
  admin: "/apps",
  approver: "/requests",
  auditor: "/audit-log",
  member: "/apps",
};

export default async function Home(): Promise<never> {
  redirect(START_PAGES[(await requireViewer()).role]);
}
