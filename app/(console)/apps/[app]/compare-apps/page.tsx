import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { CompareAppsPage } from "@/components/promotion/compare-apps-page";

export const metadata: Metadata = { title: "Compare apps" };

export default guardedPage("history.read", CompareAppsPage);
