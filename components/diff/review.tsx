import type { ReactNode } from "react";
import type { Change } from "@/lib/domain/diff/field-diff";
import type { Risk } from "@/lib/domain/risks/risk";
import { ChangedFields } from "./changed-fields";
import { RiskList } from "./risk-list";
import { TextDiff, type Snapshot } from "./text-diff";

/** A change as it is reviewed everywhere: the risks first, then the fields, then the text. */
export function Review({
  risks = [],
  changes,
  before,
  after,
}: {
  risks?: Risk[];
  changes: Change[];
  before: Snapshot;
  after: Snapshot;
}): ReactNode {
  return (
    <div className="space-y-4">
      <RiskList risks={risks} />
      <ChangedFields changes={changes} />
      <TextDiff before={before} after={after} />
    </div>
  );
}
