import type { Metadata } from "next";
import type { ReactNode } from "react";
import { searchParam, type PageProps } from "@/app/(auth)/search-params";
import { AuthCard } from "@/components/auth/auth-card";
import { SetupForm } from "@/components/auth/setup-form";
import { ButtonLink } from "@/components/ui/button";
import { isSetupTokenValid } from "@/lib/server/access/tenants/first-tenant";
import { services } from "@/lib/server/platform/runtime";

export const metadata: Metadata = { title: "Set up" };

export default async function Setup(props: PageProps): Promise<ReactNode> {
  const token = await searchParam(props, "token");
  if (!(await isSetupTokenValid(services(), token))) {
    return (
      <AuthCard
        title="This link has been used or has expired"
        description="If Gatebook is not set up yet, starting it again prints a new link."
      >
        <ButtonLink href="/sign-in">Go to sign-in</ButtonLink>
      </AuthCard>
    );
  }
  return (
    <AuthCard title="Set up Gatebook" description="Create your organisation and its first admin.">
      <SetupForm token={token} />
    </AuthCard>
  );
}
