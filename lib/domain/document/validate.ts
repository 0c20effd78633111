import { MAX_PROBLEMS, type Problem } from "@/lib/domain/errors";
import type { DocumentFormat } from "./format";
import { PathWriter } from "./paths";
import { checkShape, type ShapeIssue } from "./shape-issues";
import { lineFinder } from "./text";
import { child, entryName, textAt, toJson, type Document, type Json } from "./tree";
import { forEachScalar, isComment, type Location } from "./walk";

export type Locator = (location: Location, offset?: number) => { path?: string; line: number };

/** Turns locations into the path and line that a person can find. The document must hold no secret in the clear. */
export function locator(document: Document, format: DocumentFormat): Locator {
  const paths = new PathWriter(format.identify);
  const lineAt = lineFinder(document.text);
  return (location, offset = location.node.start) => {
    const path = isComment(location) ? "" : paths.pathOf(location);
    return { ...(path && { path }), line: lineAt(offset) };
  };
}

function locateIssues(issues: ShapeIssue[], document: Document, format: DocumentFormat): Problem[] {
  if (issues.length === 0) return [];
  const locate = locator(document, format);
  return issues.slice(0, MAX_PROBLEMS).map(({ steps, message }) => {
    let location: Location = { node: document.root };
    let offset = document.root.start;
    for (const step of steps) {
      const { node } = location;
      const entry = node.kind === "map" ? node.entries.find((candidate) => entryName(candidate) === step) : undefined;
      const item = node.kind === "list" ? node.items[Number(step)] : undefined;
      offset = entry?.key.start ?? item?.start ?? offset;
      // A missing field keeps its name in the path, and the line of the mapping that lacks it.
      location = item
        ? { node: item, parent: location, index: Number(step) }
        : { node: entry?.value ?? node, parent: location, name: String(step) };
    }
    return { ...locate(location, offset), message };
  });
}

export function shapeProblems(
  document: Document,
  format: DocumentFormat,
  data: Json = toJson(document.root),
): Problem[] {
  return locateIssues(checkShape(format.schema, data).issues ?? [], document, format);
}

export function repeatedFields(document: Document, format: DocumentFormat): Problem[] {
  if (document.repeatedKeys.length === 0) return [];
  const locate = locator(document, format);
  const unreported = new Set(document.repeatedKeys.slice(0, MAX_PROBLEMS));
  const problems: Problem[] = [];
  forEachScalar(document, ({ node, parent, isKey }) => {
    if (!isKey || !unreported.delete(node)) return;
    const place = locate({ node, parent, name: String(node.value) });
    problems.push({ ...place, message: "This field is written twice, and only the last one counts." });
  });
  return problems;
}

/** The registry categories that a config selects, in its own order. */
export function selectedCategories(document: Document, format: DocumentFormat): string[] {
  const selections = format.isCanonical ? child(document.root, "custom_categories") : undefined;
  return selections?.kind === "list" ? selections.items.map((item) => textAt(item, "definition") ?? "") : [];
}

export function missingCategories(
  document: Document,
  format: DocumentFormat,
  registry: ReadonlySet<string>,
): Problem[] {
  const message = "This category is not in the registry.";
  const issues = selectedCategories(document, format).flatMap((id, index) =>
    registry.has(id) ? [] : [{ steps: ["custom_categories", index, "definition"], message }],
  );
  return locateIssues(issues, document, format);
}
