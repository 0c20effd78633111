"use client";

import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { ErrorNote } from "@/components/ui/error-note";
import { Checkbox } from "@/components/ui/field";
import { useRead, useWrite } from "@/lib/client/queries";
import { listNotifications, updateNotifications } from "@/lib/contracts/notifications";

export function EmailCard(): ReactNode {
  const wantsEmail = useRead(listNotifications, { query: { limit: 1 } }).data?.email;
  const update = useWrite(updateNotifications);
  if (typeof wantsEmail !== "boolean") return null;
  return (
    <Card title="Notifications">
      <Checkbox
        label="Also send them to me by email"
        checked={update.isPending ? !wantsEmail : wantsEmail}
        onChange={({ target }) => update.mutate({ body: { email: target.checked } })}
      />
      <ErrorNote error={update.error} />
    </Card>
  );
}
