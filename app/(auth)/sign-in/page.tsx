import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { searchParam, type PageProps } from "@/app/(auth)/search-params";
import { AuthCard } from "@/components/auth/auth-card";
import { SignInForm } from "@/components/auth/sign-in-form";
import { SingleSignOnButton } from "@/components/auth/single-sign-on-button";
import { Callout } from "@/components/ui/callout";
import { safeDestination } from "@/lib/domain/access/destination";
import { signOnMessage } from "@/lib/domain/access/single-sign-on";
import { currentViewer } from "@/lib/server/access/sign-in/page-viewer";
import { hasTenants } from "@/lib/server/access/tenants/first-tenant";
import { runtime, services } from "@/lib/server/platform/runtime";

export const metadata: Metadata = { title: "Sign in" };

export default async function SignIn(props: PageProps): Promise<ReactNode> {
  const destination = safeDestination(await searchParam(props, "next"));
  if (await currentViewer()) redirect(destination);
  if (!(await hasTenants(services().db))) {
    return (
      <AuthCard
        title="Gatebook is not set up yet"
        description="Open the one-time link that it printed when it started. Starting it again prints a new one."
      />
    );
  }
  const { oidc, arePasswordsOff } = runtime().settings;
  const failure = await searchParam(props, "error");
  return (
    <AuthCard title="Sign in" description="Review, approve and roll back gateway configs.">
      {oidc && failure && <Callout tone="bad" title={signOnMessage(failure)} />}
      {oidc && <SingleSignOnButton destination={destination} />}
      {oidc && !arePasswordsOff && (
        <p className="flex items-center gap-3 text-xs text-muted before:flex-1 before:border-t after:flex-1 after:border-t">
          or with a password
        </p>
      )}
      {!arePasswordsOff && <SignInForm destination={destination} isOnlyWay={!oidc} />}
    </AuthCard>
  );
}
