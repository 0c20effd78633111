"use client";

import type { ReactNode } from "react";
import { KeysCard } from "@/components/admin/keys-card";
import { RolloutSettingsCard } from "@/components/gateways/rollout-settings-card";
import { AccessCard } from "./access-card";
import { AccessCheckCard } from "./access-check-card";
import { useApp } from "./app-context";
import { AppDetailsCard } from "./app-details-card";
import { AppStatusCard } from "./app-status-card";
import { ResealCard } from "./reseal-card";
import { SecretPathsCard } from "./secret-paths-card";

export function ManagePage(): ReactNode {
  const app = useApp();
  return (
    <>
      <AppDetailsCard app={app} />
      <AccessCard app={app.name} />
      <AccessCheckCard app={app.name} />
      <KeysCard app={app.name} />
      <RolloutSettingsCard app={app} />
      <SecretPathsCard app={app.name} />
      <ResealCard app={app.name} />
      <AppStatusCard app={app} />
    </>
  );
}
