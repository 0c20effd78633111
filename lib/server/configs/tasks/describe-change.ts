import { MAX_PATHS_IN_EVENT } from "@/lib/domain/audit-events";
import { fieldDiff, type FieldDiff } from "@/lib/domain/diff/field-diff";
import type { SealedDocument, SealedText } from "@/lib/domain/document/tree";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import { classifyOperation, type Operation } from "@/lib/domain/formats/operation";
import { summarise, type Summary } from "@/lib/domain/formats/summary";
import { findRisks } from "@/lib/domain/risks/find-risks";
import type { Risk } from "@/lib/domain/risks/risk";
import { findRouteChanges } from "@/lib/domain/risks/route-changes";
import type { Secret } from "@/lib/domain/secrets/secret";
import { sha256 } from "@/lib/server/platform/crypto/primitives";

/** A sealed content and how it differs from its base: all that is stored of it or written to its audit event. */
export type DescribedChange = {
  text: SealedText;
  contentHash: string;
  summary: Summary;
  changed: boolean;
  operation: Operation;
  sections: string[];
  /** As JSON, which is how they are stored, and much the cheapest form to pass between threads. */
  changes: string;
  changesHash: string;
  changeCount: number;
  /** The first of the changed paths. */
  paths: string[];
  risks: Risk[];
  /** Whether the risks are incomplete until the app's traffic has been looked at. */
  changesRoutes: boolean;
};

type Known = {
  /** The values that the change seals, if it is being typed now. */
  newSecrets?: ReadonlyMap<string, Secret>;
  /** The comparison, if it was made earlier. */
  stored?: FieldDiff & { risks: Risk[] };
};

export function describeChange(
  name: FormatName,
  before: SealedDocument | undefined,
  after: SealedDocument,
  { newSecrets, stored }: Known = {},
): DescribedChange {
  const format = FORMATS[name];
  const diff = stored ?? fieldDiff(before, after, format);
  const changes = JSON.stringify(diff.changes);
  return {
    text: after.text,
    contentHash: sha256(after.text),
    summary: summarise(after, format),
    changed: diff.changed,
    operation: classifyOperation(name, diff),
    sections: diff.sections,
    changes,
    changesHash: sha256(changes),
    changeCount: diff.changes.length,
    paths: diff.changes.slice(0, MAX_PATHS_IN_EVENT).map(({ path }) => path),
    risks: stored?.risks ?? findRisks(before, after, format, newSecrets),
    changesRoutes: findRouteChanges(before, after, format).length > 0,
  };
}
