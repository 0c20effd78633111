import type { ReactNode } from "react";
import type { Change } from "@/lib/domain/diff/field-diff";
import type { Finding } from "@/lib/domain/findings/finding";
import type { Risk } from "@/lib/domain/risks/risk";
import { ChangedFields } from "./changed-fields";
import { FindingList } from "./finding-list";
import { RiskList } from "./risk-list";
import { TextDiff, type Snapshot } from "./text-diff";

type ReviewProps = {
  findings?: Finding[];
  consent?: ReactNode;
  risks?: Risk[];
  changes: Change[];
  renderComments?: (path: string) => ReactNode;
  before: Snapshot;
  after: Snapshot;
};

/** A change as it is reviewed everywhere: the findings and risks first, then the fields, then the text. */
export function Review({
  findings = [],
  consent,
  risks = [],
  changes,
  renderComments,
  before,
  after,
}: ReviewProps): ReactNode {
  return (
    <div className="space-y-4">
      <FindingList findings={findings}>{consent}</FindingList>
      <RiskList risks={risks} />
      <ChangedFields changes={changes} renderComments={renderComments} />
      <TextDiff before={before} after={after} />
    </div>
  );
}
