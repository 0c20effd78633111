import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { ActivityPage } from "@/components/activity/activity-page";

export const metadata: Metadata = { title: "Audit log · all apps" };

export default guardedPage("audit.read", ActivityPage);
