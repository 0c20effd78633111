"use client";

import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { DialogButton } from "@/components/ui/dialog-button";
import { ExportDialog } from "@/components/ui/export-dialog";
import { Facts } from "@/components/ui/facts";
import { exactTime } from "@/components/ui/time";
import { send } from "@/lib/client/api";
import { downloadChangeReport } from "@/lib/contracts/activity";

const FORMATS = [
  { value: "csv", label: "CSV for a spreadsheet" },
  { value: "jsonl", label: "JSON Lines" },
];

type ReportFilters = Partial<Record<"app" | "path" | "actor_contains" | "from" | "to", string | null>>;

export function ReportButton({
  filters,
  whyDisabled,
}: {
  filters: ReportFilters;
  whyDisabled: string | false;
}): ReactNode {
  const { app, path, actor_contains: person, from, to } = filters;
  return (
    <DialogButton
      whyDisabled={whyDisabled}
      dialog={(close) => (
        <ExportDialog
          title="Download the change report"
          description="One row for each field that a version changed: from what to what, who asked and who approved. Secrets are left empty. The download is itself recorded."
          formats={FORMATS}
          start={(signal, format) =>
            send(
              downloadChangeReport,
              {
                query: {
                  ...filters,
                  format,
                  excel: "true",
                  leaves: "true",
                  time_zone: Intl.DateTimeFormat().resolvedOptions().timeZone,
                },
              },
              { signal },
            )
          }
          onClose={close}
        >
          <Facts
            facts={{
              App: app ?? "All apps",
              Field: path && <code>{path}</code>,
              Actor: person,
              From: from ? exactTime(from) : "The first version",
              To: to ? exactTime(to) : "Now",
            }}
          />
        </ExportDialog>
      )}
    >
      <Download /> Change report…
    </DialogButton>
  );
}
