import { Field } from "@/lib/domain/document/field";
import type { DocumentFormat } from "@/lib/domain/document/format";
import type { Document } from "@/lib/domain/document/tree";
import { joinParts, type Fact } from "./overview";

const MAX_NAMES = 8;

/** The sections or documents of any file, each with the names in it. No value is shown, because a draft's may be a secret. */
export function describeContents(document: Document, format: DocumentFormat): Fact[] {
  const listInner = (field: Field): Field[] => [...field.fields, ...field.items];
  const name = (field: Field): string => field.name ?? format.identify(field.node) ?? `Item ${(field.index ?? 0) + 1}`;
  return listInner(new Field(document.root, document))
    .filter((section) => listInner(section).length > 0)
    .map((section) => {
      const inner = listInner(section.get("spec") ?? section);
      const rest = inner.length > MAX_NAMES && `and ${inner.length - MAX_NAMES} more`;
      return { name: name(section), detail: joinParts([...inner.slice(0, MAX_NAMES).map(name), rest]) };
    });
}
