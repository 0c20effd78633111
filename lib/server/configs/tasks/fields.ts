import type { ActivityItem } from "@/lib/contracts/activity";
import {
  pathHas,
  REPORT_COLUMNS,
  reportCells,
  searchChanges,
  toReportRows,
  type ReportedVersion,
} from "@/lib/domain/change-report";
import { csvLine } from "@/lib/domain/csv";
import { toChange, type Change } from "@/lib/domain/diff/field-diff";
import { listLeafChanges } from "@/lib/domain/leaf-changes";
import { isWithin, PathWriter } from "@/lib/domain/document/paths";
import type { Node, SealedText } from "@/lib/domain/document/tree";
import { childrenOf, type Location } from "@/lib/domain/document/walk";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";
import { expand } from "@/lib/domain/nested/expand";
import { parseStored } from "./parse-stored";

const MAX_PREVIEWED_FIELDS = 5;
const MAX_PREVIEWED_LENGTH = 2000;

/** A content's changes as they are stored, and the text that their paths should have. */
type Search = { changes: string; appFormat: FormatName; path?: string };

/** For each content, a line for every path by which a search finds it. */
export function listSearchablePaths({ contents }: { contents: Search[] }): string[] {
  return contents.map(({ changes, appFormat }) =>
    (JSON.parse(changes) as Change[])
      .flatMap((change) => [change, ...listLeafChanges(change, FORMATS[appFormat])])
      .map(({ path }) => path)
      .join("\n"),
  );
}

export function previewFields({ changes, appFormat, path }: Search): NonNullable<ActivityItem["fields"]> {
  const found = searchChanges(JSON.parse(changes) as Change[], FORMATS[appFormat], path);
  const first = found.slice(0, MAX_PREVIEWED_FIELDS).map((change) => {
    const isTooLong = JSON.stringify([change.before, change.after]).length > MAX_PREVIEWED_LENGTH;
    return { ...change, ...(isTooLong && { before: null, after: null }), too_long: isTooLong };
  });
  return { count: found.length, first };
}

export function reportLines(
  input: Search & { looksInside: boolean; version: ReportedVersion; format: "csv" | "jsonl" },
): string {
  const changes = JSON.parse(input.changes) as Change[];
  const reported = input.looksInside
    ? searchChanges(changes, FORMATS[input.appFormat], input.path)
    : changes.filter(pathHas(input.path));
  return toReportRows(input.version, changes, reported)
    .map((row) =>
      input.format === "csv"
        ? csvLine(reportCells(row))
        : `${JSON.stringify(Object.fromEntries(REPORT_COLUMNS.map((column) => [column, row[column]])))}\n`,
    )
    .join("");
}

function findNode(format: FormatName, text: SealedText | undefined, path: string): Node | undefined {
  if (text === undefined) return undefined;
  const paths = new PathWriter(FORMATS[format].identify);
  let step: Location | undefined = { node: expand(parseStored(format, text), FORMATS[format]).root };
  while (step && paths.pathOf(step) !== path)
    step = childrenOf(step).find((child) => isWithin(path, paths.pathOf(child)));
  return step?.node;
}

/** What became of one field between two texts, if anything did. */
export function compareField(input: {
  format: FormatName;
  before?: SealedText;
  after?: SealedText;
  path: string;
}): Change[] {
  const { format, path } = input;
  const [before, after] = [findNode(format, input.before, path), findNode(format, input.after, path)];
  if (!before && !after) return [];
  const change = toChange({ path, before, after });
  return before && after && JSON.stringify(change.before) === JSON.stringify(change.after) ? [] : [change];
}
