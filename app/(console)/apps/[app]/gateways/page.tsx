import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { GatewaysPage } from "@/components/gateways/gateways-page";

export const metadata: Metadata = { title: "Gateways" };

export default guardedPage("history.read", GatewaysPage);
