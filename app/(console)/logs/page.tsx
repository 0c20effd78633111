import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { LogsPage } from "@/components/logs/logs-page";

export const metadata: Metadata = { title: "Request logs" };

export default guardedPage("logs.read", LogsPage);
