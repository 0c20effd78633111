"use client";

import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { AppSelect } from "@/components/apps/app-select";
import { useCan } from "@/components/shell/viewer";
import { PageHeader } from "@/components/ui/page-header";
import { RequestList } from "./request-list";
import { ComingUp } from "./timing";

export function QueuePage(): ReactNode {
  const [app, setApp] = useQueryState("app");
  const isReviewer = useCan("requests.read_all");
  return (
    <>
      <PageHeader title={isReviewer ? "Change requests" : "My requests"}>
        {isReviewer
          ? "Pending requests are listed oldest first. J and K move through them, and Enter opens one."
          : "The changes that you have asked for, and what became of them."}
      </PageHeader>
      <ComingUp app={app} />
      <RequestList
        app={app}
        filters={<AppSelect label="App" isLabelHidden value={app} onChange={(name) => void setApp(name)} />}
      />
    </>
  );
}
