"use client";

import { Compass, Lock } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink } from "@/components/ui/button";
import { EmptyState } from "@/components/ui/states";

const LOOKS = {
  missing: { icon: Compass, title: "There is no such page", text: "The address may be mistyped or out of date." },
  forbidden: {
    icon: Lock,
    title: "This page is not available to you",
    text: "Your role does not include it. An admin can change your role.",
  },
};

export function DeadEnd({ reason }: { reason: keyof typeof LOOKS }): ReactNode {
  const { text, ...look } = LOOKS[reason];
  return (
    <EmptyState isPage {...look} action={<ButtonLink href="/">Go to your start page</ButtonLink>}>
      {text}
    </EmptyState>
  );
}
