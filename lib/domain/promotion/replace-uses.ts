import { splice, type Edit } from "@/lib/domain/document/markers";
import type { Document, Scalar, Syntax } from "@/lib/domain/document/tree";
import { spansInFile } from "@/lib/domain/nested/hosts";
import { rewrite } from "@/lib/domain/secrets/rewrite";
import type { MarkerUse } from "@/lib/domain/secrets/secret";

/** Puts texts in place of markers of the expanded document. Where aliases lead to one marker, the first text counts. */
export function replaceUses(document: Document, syntax: Syntax, texts: Map<MarkerUse, string>): Document {
  const edits = new Map<Scalar, Map<number, Edit>>();
  for (const [{ location, span }, text] of texts) {
    const { scalar, spans } = spansInFile(location.node, [{ ...span, text }]);
    const own = edits.get(scalar) ?? new Map<number, Edit>();
    for (const edit of spans) if (!own.has(edit.start)) own.set(edit.start, edit);
    edits.set(scalar, own);
  }
  const rewrites = [...edits].map(([scalar, own]) => {
    const spelling = [...own.values()].sort((one, other) => one.start - other.start);
    return [scalar, { value: splice(String(scalar.value), spelling), spelling }] as const;
  });
  return rewrite(document, syntax, new Map(rewrites));
}
