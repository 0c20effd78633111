import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { SEALING_REASONS } from "@/lib/client/wording";
import type { SealedValue } from "@/lib/contracts/apps";

const MAX_SHOWN = 100;
export function SealedValues({ values }: { values: SealedValue[] }): ReactNode {
  return (
    <Card
      isFlush
      title={
        <>
          Will be sealed <Badge>{values.length}</Badge>
        </>
      }
      description="These values are encrypted. Only the gateway gets them back."
    >
      {values.length === 0 ? (
        <p className="px-4 py-3 text-muted">No secrets were found. References such as os.environ/NAME stay readable.</p>
      ) : (
        <ul aria-label="Values that will be sealed" className="divide-y text-xs">
          {values.slice(0, MAX_SHOWN).map(({ path, line, reason }, index) => (
            <li key={index} className="flex gap-2 px-4 py-2">
              <KeyRound className="mt-0.5 size-3.5 shrink-0 text-muted" />
              <div className="min-w-0 wrap-anywhere">
                <code>{path ?? "In a comment"}</code>
                <p className="text-muted">
                  Line {line}, {SEALING_REASONS[reason]}
                </p>
              </div>
            </li>
          ))}
          {values.length > MAX_SHOWN && <li className="px-4 py-2 text-muted">and {values.length - MAX_SHOWN} more</li>}
        </ul>
      )}
    </Card>
  );
}
