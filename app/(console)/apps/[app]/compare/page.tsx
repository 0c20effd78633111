import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { ComparePage } from "@/components/history/compare-page";

export const metadata: Metadata = { title: "Compare" };

export default guardedPage("history.read", ComparePage);
