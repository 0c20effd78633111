import { isPair, isSeq, type Scalar } from "yaml";
import type { Edit } from "@/lib/domain/document/markers";
import { findSpanWithComments } from "./item-comments";
import { findEnd, findStart, lineBefore, lineEnd, lineStart, marginAt, skip, skipBlanks, startsLine } from "./layout";
import { fitsOneLine, indent, printBlock, printInBrackets, printInline, type Spelled } from "./print";
import { memberValue, type Member, type Slot, type WrittenCollection } from "./written";

const insert = (at: number, text: string): Edit => ({ start: at, end: at, text });
const cut = (start: number, end: number): Edit => ({ start, end, text: "" });
const onNewLines = (lines: string[], margin: string): string => `\n${indent(lines, margin).join("\n")}`;
const findIndentStep = (text: string): string => /^[ \t]+(?=\S)/m.exec(text)?.[0] ?? "  ";

/** In brackets, a member that has a line of its own is written out over lines. */
function printLike(text: string, start: number, value: Spelled): string {
  if (!startsLine(text, start)) return printInBrackets(value);
  return printInBrackets(value, findIndentStep(text)).replaceAll("\n", `\n${marginAt(text, start)}`);
}

export function replaceValue(text: string, slot: Slot, value: Spelled, anchor?: string): Edit[] {
  const { parent, member } = slot;
  const end = findEnd(text, member);
  const start = Math.min(memberValue(member)?.range[0] ?? end, end);
  const label = (start === end ? " " : "") + (anchor ? `&${anchor} ` : "");
  if (fitsOneLine(value))
    return [{ start, end, text: label + (parent.flow ? printInBrackets(value) : printInline(value)) }];
  if (parent.flow) return [{ start, end, text: label + printLike(text, findStart(text, slot), value) }];
  const [lines, margin] = [printBlock(value), `${marginAt(text, findStart(text, slot))}  `];
  if (!isPair(member) && !anchor) return [{ start, end, text: label + lines.join(`\n${marginAt(text, start)}`) }];
  const spaces = start - text.slice(0, start).replace(/ $/, "").length;
  return [
    { start: start - spaces, end, text: anchor ? ` &${anchor}` : "" },
    insert(lineEnd(text, end), onNewLines(lines, margin)),
  ];
}

/** Rewrites only the lines of a literal block that differ. */
export function replaceBlockLines(text: string, block: Scalar.Parsed, value: string): Edit[] {
  const [old, wanted] = [block.source.trimEnd().split("\n"), value.trimEnd().split("\n")];
  const [start, end] = [lineEnd(text, block.range[0]) + 1, lineEnd(text, findEnd(text, block))];
  const lines = text.slice(start, end).split("\n");
  const first = old.findIndex((line) => line.trim() !== "");
  const margin = " ".repeat((lines[first] ?? "").search(/\S/) - (old[first] ?? "").search(/\S/));
  const countSame = (one: string[], other: string[]): number => {
    const index = one.findIndex((line, at) => line.trimEnd() !== other[at]?.trimEnd());
    return index === -1 ? one.length : index;
  };
  const head = countSame(old, wanted);
  const tail = countSame(old.slice(head).reverse(), wanted.slice(head).reverse());
  const changed = wanted.slice(head, wanted.length - tail).map((line) => line && margin + line);
  return [{ start, end, text: lines.toSpliced(head, old.length - head - tail, ...changed).join("\n") }];
}

function addInBrackets(text: string, slot: Slot, members: Spelled): Edit[] {
  const [start, end] = [findStart(text, slot), findEnd(text, slot.member)];
  const inner = Array.isArray(members)
    ? members.map((item) => printLike(text, start, item))
    : [...(members as Map<string, Spelled>)].map(([name, value]) => `${name}: ${printLike(text, start, value)}`);
  const separator = startsLine(text, start) ? `\n${marginAt(text, start)}` : " ";
  const added = separator + inner.join(`,${separator}`);
  // A comment stays with the member that it follows.
  return separator !== " " && /^[ \t]+#/.test(text.slice(end, lineEnd(text, end)))
    ? [insert(end, ","), insert(lineEnd(text, end), added)]
    : [insert(end, `,${added}`)];
}

/** Adds a list's items or a mapping's fields after those that it has. `slot` is where the collection stands. */
export function addMembers(text: string, parent: WrittenCollection, members: Spelled, slot?: Slot): Edit[] {
  const member = parent.items.at(-1);
  if (!member)
    return slot && !text.slice(parent.range[0], parent.range[1]).includes("#")
      ? replaceValue(text, slot, members)
      : [insert(parent.range[0] + 1, printInBrackets(members).slice(1, -1))];
  if (parent.flow) return addInBrackets(text, { parent, member }, members);
  const start = findStart(text, { parent, member });
  const margin = marginAt(text, start);
  // Comments that are indented further belong to the last member.
  const end = skip(text, lineEnd(text, findEnd(text, member)), new RegExp(`(?:\\n${margin} +#.*)*`, "y"));
  const isSpaced =
    isSeq(parent) && parent.items.length > 1 && /\n\n(?: *#.*\n)* *$/.test(text.slice(Math.max(0, start - 500), start));
  return [insert(end, (isSpaced ? "\n" : "") + onNewLines(printBlock(members), margin))];
}

/** Takes the whole lines if nothing else stands on them. */
function cutLines(text: string, start: number, end: number): Edit {
  const isAlone = startsLine(text, start) && /^\s*(?:#.*)?$/.test(text.slice(end, lineEnd(text, end)));
  if (!isAlone) return cut(start, end);
  const [from, to] = [lineStart(text, start), lineEnd(text, end)];
  if (from === 0) return cut(0, Math.min(to + 1, text.length));
  // Two blank lines would meet.
  return cut(from - 1, text[from - 2] === "\n" && text.startsWith("\n\n", to) ? to + 1 : to);
}

function removeInBrackets(text: string, slot: Slot): Edit[] {
  const members: Member[] = slot.parent.items;
  const [start, end] = [findStart(text, slot), findEnd(text, slot.member)];
  const next = skipBlanks(text, end);
  if (text[next] === ",") return [cutLines(text, start, skip(text, next + 1, / */y))];
  const previous = members.at(-2);
  if (!previous) return [cutLines(text, start, end)];
  const comma = skipBlanks(text, findEnd(text, previous));
  return startsLine(text, start) ? [cut(comma, comma + 1), cutLines(text, start, end)] : [cut(comma, end)];
}

/** `outer` is where the collection stands, which is written as an empty one when its last member goes. */
export function removeMember(text: string, slot: Slot, outer?: Slot): Edit[] {
  const { parent } = slot;
  if (parent.flow) return removeInBrackets(text, slot);
  const { start, end } = findSpanWithComments(text, slot);
  if (parent.items.length > 1) {
    const next = skip(text, lineEnd(text, end), /\s*/y);
    const followsDash = lineBefore(text, start).trim() !== "";
    return [followsDash ? cut(start, text[next] === "#" ? lineEnd(text, end) : next) : cutLines(text, start, end)];
  }
  const empty = isSeq(parent) ? "[]" : "{}";
  if (!outer || !isPair(outer.member)) return [{ start, end, text: empty }];
  const colon = skip(text, outer.member.key.range[1], /[ \t]*:(?:[ \t]+[&!]\S+)*/y);
  return [insert(colon, ` ${empty}`), cutLines(text, start, end)];
}

export function removeAnchor(text: string, anchor: string, before: number): Edit {
  const start = text.lastIndexOf(`&${anchor}`, before);
  return cut(start - Number(text[start - 1] === " "), start + anchor.length + 1);
}
