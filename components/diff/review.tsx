import type { ReactNode } from "react";
import type { Change } from "@/lib/domain/diff/field-diff";
import { ChangedFields } from "./changed-fields";
import { TextDiff, type Snapshot } from "./text-diff";

/** A change as it is reviewed everywhere: the fields first, then the text. */
export function Review({
  changes,
  before,
  after,
}: {
  changes: Change[];
  before: Snapshot;
  after: Snapshot;
}): ReactNode {
  return (
    <div className="space-y-4">
      <ChangedFields changes={changes} />
      <TextDiff before={before} after={after} />
    </div>
  );
}
