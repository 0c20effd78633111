import { replaceMarkers } from "@/lib/domain/document/markers";
import { child, textAt, type Document } from "@/lib/domain/document/tree";
import { selectedCategories } from "@/lib/domain/document/validate";
import type { Format } from "./format";

export type Summary = { description: string | null; tags: string[]; categoryIds: string[]; caveat: string | null };

function forDisplay(text: string): string {
  return replaceMarkers(text, () => "[REDACTED]")
    .slice(0, 300)
    .replace(/\p{Cc}|\p{Cs}/gu, " ");
}

/** What the list of apps shows of a config. Only native configs have a description and tags. */
export function summarise(document: Document, format: Format): Summary {
  const root = format.isCanonical ? document.root : undefined;
  const [description, tags] = [textAt(root, "description"), child(root, "tags")];
  return {
    description: description ? forDisplay(description) : null,
    tags: tags?.kind === "list" ? [...new Set(tags.items.map((tag) => forDisplay(textAt(tag) ?? "")))] : [],
    caveat: format.caveat?.(document.root) ?? null,
    categoryIds: selectedCategories(document, format),
  };
}
