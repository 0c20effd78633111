"use client";

import { parseAsInteger, useQueryState } from "nuqs";
import { useState, type ReactNode } from "react";
import { ChangedFields } from "@/components/diff/changed-fields";
import { TextDiff } from "@/components/diff/text-diff";
import { Button } from "@/components/ui/button";
import { SelectField } from "@/components/ui/field";
import { Loaded } from "@/components/ui/states";
import { useRead } from "@/lib/client/queries";
import { compareRevisions, type ChangeRequestDetail } from "@/lib/contracts/change-requests";

/** What the requester has changed. It starts before their last own edit, since Gatebook's merges change nothing of theirs. */
export function SinceRevision({ request }: { request: ChangeRequestDetail }): ReactNode {
  const [chosen, choose] = useQueryState("since", parseAsInteger);
  const [showsText, setShowsText] = useState(false);
  const revisions = request.thread.slice(0, request.revision);
  const lastEdit = revisions.findLast(({ continuation }) => continuation !== "follow")?.revision ?? 1;
  const from = chosen ?? lastEdit - 1;
  const query = useRead(
    compareRevisions,
    { params: { id: request.id }, query: { from } },
    { enabled: from > 0, keepsPrevious: true },
  );
  if (from === 0) return null;
  const options = revisions
    .slice(0, -1)
    .map(({ revision }) => ({ value: String(revision), label: `Revision ${revision}` }));
  return (
    <Loaded query={query}>
      {({ changes, earlier_content: earlier }) => (
        <>
          <ChangedFields
            title={`Changed since revision ${from}`}
            changes={changes}
            whenEmpty={earlier === request.content ? "It proposes the same change." : undefined}
            actions={
              <>
                {options.length > 1 && (
                  <SelectField
                    label="Compare with"
                    isLabelHidden
                    options={options}
                    value={from}
                    onChange={({ target }) => void choose(Number(target.value))}
                  />
                )}
                {earlier !== request.content && (
                  <Button size="small" aria-expanded={showsText} onClick={() => setShowsText(!showsText)}>
                    {showsText ? "Hide the lines" : "Show the lines"}
                  </Button>
                )}
              </>
            }
          />
          {showsText && (
            <TextDiff
              before={{ label: `Revision ${from}`, text: earlier }}
              after={{ label: `Revision ${request.revision}`, text: request.content }}
            />
          )}
        </>
      )}
    </Loaded>
  );
}
