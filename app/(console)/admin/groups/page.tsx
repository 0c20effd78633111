import type { Metadata } from "next";
import type { ReactNode } from "react";
import { GroupsPage } from "@/components/admin/groups-page";

export const metadata: Metadata = { title: "Groups" };

export default function Page(): ReactNode {
  return <GroupsPage />;
}
