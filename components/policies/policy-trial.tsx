"use client";

import type { ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import { useDebounced } from "@/lib/client/hooks";
import { useRead } from "@/lib/client/queries";
import { plural } from "@/lib/client/wording";
import { tryPolicy } from "@/lib/contracts/policies";
import type { Effect } from "@/lib/domain/policies/policy";

const DELAY_MS = 500;
const MAX_SHOWN = 24;
const VERBS: Record<Effect, string> = { deny: "stopped", review: "held for review", auto_approve: "approved" };

/** Which past versions a policy would have caught, worked out once typing pauses. */
export function PolicyTrial({ when, effect }: { when: string; effect: Effect }): ReactNode {
  const settled = useDebounced(when, DELAY_MS);
  const { data, error } = useRead(
    tryPolicy,
    { body: { when: settled, effect } },
    { enabled: settled.trim() !== "", staleTime: Infinity, gcTime: 0 },
  );
  if (when.trim() === "") return null;
  if (error && settled === when) return <Callout tone="warn" title={error.details[0]?.message ?? error.message} />;
  if (!data || settled !== when) return <Callout title="Trying it on past versions…" />;
  const { checked, matches, failures } = data;
  if (checked === 0) return <Callout title="There are no past changes to try it on" />;
  return (
    <Callout
      tone={failures.length > 0 ? "warn" : "neutral"}
      title={`It would have ${VERBS[effect]} ${matches.length || "none"} of the last ${plural(checked, "change")}`}
    >
      {matches.length > 0 && (
        <ul aria-label="Versions that it would have caught" className="flex flex-wrap gap-x-4 text-xs leading-6">
          {matches.slice(0, MAX_SHOWN).map(({ app, version }) => (
            <li key={`${app} ${version}`}>
              <a className="link" target="_blank" href={`/apps/${app}/versions/${version}`}>
                {app} v{version}
              </a>
            </li>
          ))}
          {matches.length > MAX_SHOWN && <li className="text-muted">and {matches.length - MAX_SHOWN} more</li>}
        </ul>
      )}
      {failures[0] && (
        <p className="text-xs">
          It could not be worked out for {plural(failures.length, "change")}, which{" "}
          {effect === "auto_approve" ? "approves nothing" : "counts as a match"}. For {failures[0].app} v
          {failures[0].version}: {failures[0].message}
        </p>
      )}
    </Callout>
  );
}
