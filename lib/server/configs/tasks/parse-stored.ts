import { LRUCache } from "lru-cache";
import { MAX_SEALED_BYTES } from "@/lib/domain/document/limits";
import { parse } from "@/lib/domain/document/parse";
import type { SealedDocument, SealedText } from "@/lib/domain/document/tree";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";

/** Keyed by text, so an entry is never out of date. It holds sealed text only, and each thread has its own. */
const parsed = new LRUCache<string, { format: FormatName; document: SealedDocument }>({
  // A tree takes some ten times the memory of its text.
  max: 64,
  maxSize: MAX_SEALED_BYTES + 1,
  sizeCalculation: (_, text) => text.length + 1,
});

export function remember(format: FormatName, document: SealedDocument): SealedDocument {
  parsed.set(document.text, { format, document });
  return document;
}

export function parseStored(format: FormatName, text: SealedText): SealedDocument {
  const known = parsed.get(text);
  return known?.format === format
    ? known.document
    : remember(format, parse(text, FORMATS[format].syntax) as SealedDocument);
}
