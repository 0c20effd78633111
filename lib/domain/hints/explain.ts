import type { Span } from "@/lib/domain/document/markers";
import { describeType, type Guides, type Setting } from "./guide";
import { findSetting } from "./lookup";
import { outline } from "./outline";

export type Description = { name: string; type: string; explanation?: string; choices?: string };

const MAX_CHOICES_SHOWN = 12;

export function describeSetting(name: string, { type, explanation, choices = [] }: Setting): Description {
  const rest = choices.length - MAX_CHOICES_SHOWN;
  const shown = choices.slice(0, MAX_CHOICES_SHOWN).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
  return { name, type: describeType(type), explanation, choices: shown || undefined };
}

/** What the setting means whose key or value is at an offset. */
export function explainAt(text: string, offset: number, guides: Guides): (Description & Span) | undefined {
  const part = outline(text).find(({ kind, start, end }) => kind !== "item" && start <= offset && offset <= end);
  if (!part || (part.kind === "word" && part.parent?.kind !== "item")) return undefined;
  let key = part;
  while (key.kind !== "key" && key.parent) key = key.parent;
  const setting = findSetting(key, guides);
  return setting && { ...describeSetting(key.text, setting), start: part.start, end: part.end };
}
