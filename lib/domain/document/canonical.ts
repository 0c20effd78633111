import type { DocumentFormat } from "./format";
import { endsWithAny } from "./path-patterns";
import { entryName, toJson, type Document, type Json } from "./tree";
import type { Location } from "./walk";

/** By code unit, so that the order does not depend on a locale. */
function compare(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

function sorted(location: Location, format: DocumentFormat): Json {
  const { node } = location;
  if (node.kind === "scalar") return toJson(node);
  if (node.kind === "list") {
    const items = node.items.map((item, index) => sorted({ node: item, parent: location, index }, format));
    if (!endsWithAny(location, format.unorderedLists)) return items;
    return items.sort((left, right) => compare(JSON.stringify(left), JSON.stringify(right)));
  }
  return Object.fromEntries(
    node.entries
      .toSorted((left, right) => compare(entryName(left), entryName(right)))
      .map((entry) => [
        entryName(entry),
        sorted({ node: entry.value, parent: location, name: entryName(entry) }, format),
      ]),
  );
}

/** One spelling for each meaning: sorted fields, sorted unordered lists, one value a line. */
export function canonicalText(document: Document, format: DocumentFormat): string {
  return `${JSON.stringify(sorted({ node: document.root }, format), null, 2)}\n`;
}
