"use client";

import { Check, X } from "lucide-react";
import { useId, useState, type ReactNode } from "react";
import { useKnownEmails } from "@/components/admin/use-people";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Suggestions, TextField } from "@/components/ui/field";
import { useDebounced } from "@/lib/client/hooks";
import { useRead } from "@/lib/client/queries";
import { explainAccess } from "@/lib/contracts/apps";
import { email as emailSchema } from "@/lib/contracts/common";

function Verdict({ isAllowed, right }: { isAllowed: boolean; right: string }): ReactNode {
  return (
    <Badge tone={isAllowed ? "good" : "neutral"} icon={isAllowed ? Check : X}>
      {isAllowed ? "Can" : "Cannot"} {right}
    </Badge>
  );
}

export function AccessCheckCard({ app }: { app: string }): ReactNode {
  const [typed, setTyped] = useState("");
  const listId = useId();
  const email = emailSchema.safeParse(useDebounced(typed, 300)).data;
  const { data, error } = useRead(
    explainAccess,
    { params: { app }, query: { email } },
    { enabled: email !== undefined },
  );
  return (
    <Card title="Why can this person see it?" description="By the rules as they are saved.">
      <TextField
        label="Their email"
        className="max-w-sm"
        list={listId}
        value={typed}
        error={error?.message}
        onChange={({ target }) => setTyped(target.value)}
      />
      <Suggestions id={listId} values={useKnownEmails()} />
      {data && (
        <div role="status" className="space-y-2">
          <div className="flex flex-wrap gap-2">
            <Verdict isAllowed={data.view} right="view" />
            <Verdict isAllowed={data.request} right="request changes" />
          </div>
          <ul className="list-disc space-y-1 pl-5 wrap-anywhere">
            {data.reasons.map((reason) => (
              <li key={reason}>{reason}</li>
            ))}
          </ul>
        </div>
      )}
    </Card>
  );
}
