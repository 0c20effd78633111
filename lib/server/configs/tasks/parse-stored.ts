import { LRUCache } from "lru-cache";
import { MAX_CONFIG_BYTES } from "@/lib/domain/document/limits";
import { parse } from "@/lib/domain/document/parse";
import type { SealedDocument, SealedText } from "@/lib/domain/document/tree";
import { FORMATS } from "@/lib/domain/formats/formats";
import type { FormatName } from "@/lib/domain/formats/names";

/** Keyed by text, so an entry is never out of date. It holds sealed text only, and each thread has its own. */
const parsed = new LRUCache<string, { format: FormatName; document: SealedDocument }>({
  // With what is worked out from it, a tree takes some twenty times the memory of its text. This holds both sides of any usual change.
  max: 64,
  maxSize: 2.5 * MAX_CONFIG_BYTES,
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
