import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { EventsPage } from "@/components/events/events-page";

export const metadata: Metadata = { title: "Events" };

export default guardedPage("audit.read", EventsPage);
