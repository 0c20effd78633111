import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { TrafficPage } from "@/components/logs/traffic-page";

export const metadata: Metadata = { title: "Traffic" };

export default guardedPage("logs.read", TrafficPage);
