"use client";

import { parseAsStringLiteral, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { RequestList } from "@/components/requests/request-list";
import { Segments } from "@/components/ui/tabs";
import { Blame } from "./blame";
import { ConfigHistory } from "./config-history";

export function AppAuditLog(): ReactNode {
  const app = useApp();
  const [tab, setTab] = useQueryState(
    "tab",
    parseAsStringLiteral(["history", "requests", "blame"]).withDefault("history").withOptions({ history: "push" }),
  );
  const choices = [
    { value: "history" as const, label: "Config history" },
    { value: "requests" as const, label: "Change requests", count: app.pending_requests || undefined },
    { value: "blame" as const, label: "Blame" },
  ];
  return (
    <>
      <Segments label="Audit log" choices={choices} value={tab} onChange={(value) => void setTab(value)} />
      {{ history: <ConfigHistory />, requests: <RequestList app={app.name} />, blame: <Blame /> }[tab]}
    </>
  );
}
