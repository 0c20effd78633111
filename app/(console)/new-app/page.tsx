import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { NewAppPage } from "@/components/apps/new-app-page";

export const metadata: Metadata = { title: "New app" };

export default guardedPage("administer", NewAppPage);
