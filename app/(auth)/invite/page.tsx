import type { Metadata } from "next";
import type { ReactNode } from "react";
import { searchParam, type PageProps } from "@/app/(auth)/search-params";
import { AuthCard } from "@/components/auth/auth-card";
import { InvitationForm } from "@/components/auth/invitation-form";
import { ButtonLink } from "@/components/ui/button";
import { findInvitee } from "@/lib/server/access/people/invitations";
import { services } from "@/lib/server/platform/runtime";

export const metadata: Metadata = { title: "Invitation" };

export default async function Invitation(props: PageProps): Promise<ReactNode> {
  const token = await searchParam(props, "token");
  const invitee = await findInvitee(services(), token);
  if (!invitee) {
    return (
      <AuthCard
        title="This invitation has been used or has expired"
        description="Sign in if you have chosen a password, or ask an admin for a new link."
      >
        <ButtonLink href="/sign-in">Go to sign-in</ButtonLink>
      </AuthCard>
    );
  }
  return (
    <AuthCard title={`Join ${invitee.tenant.name}`} description="Choose the password that you will sign in with.">
      <InvitationForm token={token} email={invitee.email} />
    </AuthCard>
  );
}
