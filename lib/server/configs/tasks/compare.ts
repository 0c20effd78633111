import { commonLines } from "@/lib/domain/diff/common-lines";
import { fieldDiff, type Change } from "@/lib/domain/diff/field-diff";
import type { SealedDocument, SealedText } from "@/lib/domain/document/tree";
import { repeatedFields, shapeProblems } from "@/lib/domain/document/validate";
import type { Problem } from "@/lib/domain/errors";
import { findFindings } from "@/lib/domain/findings/find-findings";
import type { Finding } from "@/lib/domain/findings/finding";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import { merge } from "@/lib/domain/merge/merge";
import { expand } from "@/lib/domain/nested/expand";
import { parseRisks } from "@/lib/domain/risks/risk";
import { findRouteChanges, type RouteChange } from "@/lib/domain/risks/route-changes";
import type { Call } from "@/lib/domain/routing/routing";
import { describeChange, type DescribedChange } from "./describe-change";
import { parseStored } from "./parse-stored";

export type Sides = { format: FormatName; before: SealedText | undefined; after: SealedText };

function parseSides({ format, before, after }: Sides): [SealedDocument | undefined, SealedDocument] {
  return [before === undefined ? undefined : parseStored(format, before), parseStored(format, after)];
}

export function compare(sides: Sides): DescribedChange {
  return describeChange(sides.format, ...parseSides(sides));
}

export function findings(input: Sides & { numericMarkers: ReadonlySet<string> }): Finding[] {
  return findFindings(...parseSides(input), FORMATS[input.format], input.numericMarkers);
}

/** Which of some calls each change to the gateway's routes would touch. */
export function routeChanges(input: Sides & { calls: Call[] }): RouteChange[] {
  return findRouteChanges(...parseSides(input), FORMATS[input.format], input.calls);
}

/** A request's content with the comparison that was stored when it was submitted, and whether it is still valid. */
export function reviewProposal(
  input: Sides & { sections: string[]; changes: string; risks: string },
): DescribedChange & { problem: Problem | undefined; warnings: Problem[] } {
  const [before, after] = parseSides(input);
  const format = FORMATS[input.format];
  const changes = JSON.parse(input.changes) as Change[];
  const stored = { changed: true, sections: input.sections, changes, risks: parseRisks(input.risks) };
  return {
    ...describeChange(input.format, before, after, { stored }),
    problem: shapeProblems(after, format)[0],
    warnings: repeatedFields(expand(after, format), format),
  };
}

type Revisions = Record<"earlierBase" | "earlier" | "laterBase" | "later", SealedText>;

/**
 * What the requester changed between two revisions. The earlier one is first moved onto the later one's base, so that
 * what went live in between is not laid at their door.
 */
export function compareRevisions(input: Revisions & { format: FormatName }): {
  before: SealedText;
  changes: string;
} {
  const { earlierBase, earlier, laterBase, later } = input;
  const format = FORMATS[input.format];
  const read = (text: SealedText): SealedDocument => parseStored(input.format, text);
  const versions = { base: read(earlierBase), live: read(laterBase), proposed: read(earlier) };
  const { text, conflicts = [] } = merge(versions, format);
  const asProposed = Object.fromEntries(conflicts.map(({ path }) => [path, "proposed" as const]));
  const before = (text ?? merge(versions, format, asProposed).text ?? earlier) as SealedText;
  return { before, changes: JSON.stringify(fieldDiff(read(before), read(later), format).changes) };
}

/** For each line of `later`, its index in `earlier`, or -1 where it is new. */
export function lineOrigins({ earlier, later }: { earlier: string | undefined; later: string }): Int32Array {
  // In JSON, adding a field puts a comma on the line before, which has not changed for that.
  const comparable = (text: string): string[] =>
    text
      .replace(/\n$/, "")
      .split("\n")
      .map((line) => line.replace(/,$/, ""));
  const lines = comparable(later);
  const origins = new Int32Array(lines.length).fill(-1);
  for (const [was, is] of commonLines(earlier === undefined ? [] : comparable(earlier), lines)) origins[is] = was;
  return origins;
}
