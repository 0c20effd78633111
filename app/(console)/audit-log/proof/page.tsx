import type { Metadata } from "next";
import { guardedPage } from "@/app/(console)/guard";
import { ProofPage } from "@/components/events/proof-page";

export const metadata: Metadata = { title: "Proof" };

export default guardedPage("audit.read", ProofPage);
