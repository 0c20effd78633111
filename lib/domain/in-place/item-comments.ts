import { isMap, isSeq } from "yaml";
import type { Span } from "@/lib/domain/document/markers";
import { findEnd, findStart, lineEnd, lineStart, marginAt, skip, startsLine } from "./layout";
import type { Member, Slot } from "./written";

const DECORATED = /^##|[-=*#~_─━═]{2}|:$/;
const ABOUT_MANY = /\b(?:models|deployments|providers|endpoints|entries|ones|these|below|following|section)\b/i;
const COMMENTED_OUT = /^#\s*- [\w"']+:|^#\s{2,}[\w<"']+:|^#\s*(?:model_name|litellm_params):/;

const listWords = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** A comment such as `# Azure` heads a group if all that it says is also true of the next item. */
function isShared(comment: string, nextItem: string): boolean {
  const words = new Set(listWords(nextItem));
  return listWords(comment).every((word) => words.has(word));
}

/**
 * A member's text with the comments that plainly belong to it, if it is a mapping in a list: those directly above it, up to
 * a heading or to text that is commented out, and those below it that are indented further.
 */
export function findSpanWithComments(text: string, { parent, member }: Slot): Span {
  let [start, end] = [findStart(text, { parent, member }), findEnd(text, member)];
  if (!isSeq(parent) || !isMap(member) || !startsLine(text, start)) return { start, end };
  const margin = marginAt(text, start);
  end = skip(text, lineEnd(text, end), new RegExp(`(?:\\n${margin} +#.*)*`, "y"));
  const members: Member[] = parent.items;
  const next = members[members.indexOf(member) + 1];
  const nextStart = next ? findStart(text, { parent, member: next }) : end;
  // An item with a comment of its own needs no heading from this one.
  const nextItem = next && !text.slice(end, nextStart).includes("#") ? text.slice(nextStart, findEnd(text, next)) : "";
  while (lineStart(text, start) > 0) {
    const above = lineStart(text, lineStart(text, start) - 1);
    const comment = text.slice(above + margin.length, lineEnd(text, above)).trimEnd();
    if (!text.startsWith(`${margin}#`, above)) break;
    if ([DECORATED, ABOUT_MANY, COMMENTED_OUT].some((pattern) => pattern.test(comment)) || isShared(comment, nextItem))
      break;
    start = above + margin.length;
  }
  return { start, end };
}
