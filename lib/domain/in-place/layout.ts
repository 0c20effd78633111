import { isCollection, isPair, isScalar, isSeq } from "yaml";
import type { Member, Slot } from "./written";

export const lineStart = (text: string, at: number): number => (at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1);

export function lineEnd(text: string, at: number): number {
  const end = text.indexOf("\n", at);
  return end === -1 ? text.length : end;
}

export const lineBefore = (text: string, at: number): string => text.slice(lineStart(text, at), at);
export const startsLine = (text: string, at: number): boolean => lineBefore(text, at).trim() === "";
export const marginAt = (text: string, at: number): string => lineBefore(text, at).replace(/\S/g, " ");

/** Where what matches at an offset ends. The pattern has to be sticky. */
export function skip(text: string, at: number, pattern: RegExp): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

export const skipBlanks = (text: string, at: number): number => skip(text, at, /(?:\s|#.*)*/y);

/** Where a member's last value ends. The library's own range also takes in comments and line ends after it. */
export function findEnd(text: string, member: Member): number {
  if (isPair(member)) {
    const { key, value } = member;
    const isEmpty = !value || value.range[0] === value.range[1];
    return isEmpty ? skip(text, key.range[1], /[ \t]*:(?:[ \t]+[&!]\S+)*/y) : findEnd(text, value);
  }
  const last = isCollection(member) && !member.flow ? member.items.at(-1) : undefined;
  if (last) return findEnd(text, last);
  const [start, end] = member.range;
  return isScalar(member) ? start + text.slice(start, end).trimEnd().length : end;
}

/** Where a member starts, with its dash and its anchor. */
export function findStart(text: string, { parent, member }: Slot): number {
  const members: Member[] = parent.items;
  const index = members.indexOf(member);
  const previous = members[index - 1];
  if (!previous) return parent.flow ? skipBlanks(text, parent.range[0] + 1) : parent.range[0];
  const next = skipBlanks(text, findEnd(text, previous));
  if (parent.flow) return skipBlanks(text, next + 1);
  if (!isSeq(parent) || parent.srcToken?.type !== "block-seq") return next;
  const dashes = parent.srcToken.items.flatMap(({ start }) => start.filter(({ type }) => type === "seq-item-ind"));
  return dashes[index]?.offset ?? next;
}
