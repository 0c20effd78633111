import { endsWithAny } from "@/lib/domain/document/path-patterns";
import { nameOf, toJson, type Document, type Json } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import type { Format } from "./format";

/** By code unit, so that the order does not depend on a locale. */
function compare(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

function sorted(location: Location, format: Format): Json {
  const { node } = location;
  if (node.kind === "scalar") return toJson(node);
  if (node.kind === "list") {
    const items = node.items.map((item, index) => sorted({ node: item, parent: location, index }, format));
    if (!endsWithAny(location, format.unorderedLists)) return items;
    return items.sort((left, right) => compare(JSON.stringify(left), JSON.stringify(right)));
  }
  return Object.fromEntries(
    node.entries
      .toSorted((left, right) => compare(nameOf(left), nameOf(right)))
      .map((entry) => [nameOf(entry), sorted({ node: entry.value, parent: location, name: nameOf(entry) }, format)]),
  );
}

/** One spelling for each meaning: sorted fields, sorted unordered lists, one value a line. */
export function canonicalText(document: Document, format: Format): string {
  return `${JSON.stringify(sorted({ node: document.root }, format), null, 2)}\n`;
}
