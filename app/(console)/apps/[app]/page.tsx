import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { OverviewPage } from "@/components/overview/overview-page";

type Props = { params: Promise<{ app: string }>; searchParams: Promise<{ view?: string | string[] }> };

export default async function Page({ params, searchParams }: Props): Promise<ReactNode> {
  const [{ app }, { view }] = await Promise.all([params, searchParams]);
  // The editor used to be at this address.
  if (view === "code" || view === "form") redirect(`/apps/${app}/file?view=${view}`);
  return <OverviewPage />;
}
