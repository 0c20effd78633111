import type { Metadata } from "next";
import type { ReactNode } from "react";
import { AppFrame } from "@/components/apps/app-frame";

type Props = { params: Promise<{ app: string }>; children: ReactNode };

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const { app } = await params;
  return { title: { default: app, template: `%s · ${app} · Gatebook` } };
}

export default async function AppLayout({ params, children }: Props): Promise<ReactNode> {
  return <AppFrame name={(await params).app}>{children}</AppFrame>;
}
