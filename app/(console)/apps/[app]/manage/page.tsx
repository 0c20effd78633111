import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { ManagePage } from "@/components/apps/manage-page";

export const metadata: Metadata = { title: "Manage" };

export default guardedPage("administer", ManagePage);
