import { patterns, type PathPattern } from "@/lib/domain/document/path-patterns";
import { nameOf, switchAt, textAt, toJson, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import type { RiskCode } from "./risk";

/** One place in both versions. A side is undefined where it is absent or null. */
export type Pair = {
  before?: Node;
  after?: Node;
  parent?: Pair;
  location: Location;
  /** The label of the nearest list item, or else the name of the enclosing field. */
  owner: string;
};

/** Returns what got riskier, as the end of a sentence about the rule's subject. */
export type Judge = (pair: Pair) => string | false | undefined;

export type RiskRule = { code: RiskCode; at: PathPattern[]; subject: string; judge: Judge };

/** `at` lists the endings of paths. In `subject`, {owner} and {field} stand for those of the place. */
export function rule(code: RiskCode, at: string, subject: string, ...judges: Judge[]): RiskRule {
  return {
    code,
    at: patterns(...at.trim().split(/\s+/)),
    subject,
    judge: (pair) => judges.map((judge) => judge(pair)).find(Boolean),
  };
}

/** A list's values, a mapping's names, or the one value. */
export function membersOf(node: Node | undefined): string[] {
  if (!node) return [];
  return node.kind === "map"
    ? node.entries.map(nameOf)
    : (node.kind === "list" ? node.items : [node]).map((item) => textAt(item) ?? JSON.stringify(toJson(item)));
}

function beyond(these: Node | undefined, those: Node | undefined): string {
  const known = new Set(membersOf(those));
  return membersOf(these)
    .filter((member) => !known.has(member))
    .join(", ");
}

export function only(applies: (pair: Pair) => unknown, ...judges: Judge[]): Judge {
  return (pair) => Boolean(applies(pair)) && judges.map((judge) => judge(pair)).find(Boolean);
}

export const removed: Judge = ({ before, after }) =>
  membersOf(before).length > 0 && membersOf(after).length === 0 && "would be removed";

export const changed: Judge = ({ before, after }) => Boolean(before && after) && "would be changed";

export function switchedOff(byDefault = false): Judge {
  return ({ before, after }) =>
    (switchAt(before) ?? byDefault) && !(switchAt(after) ?? byDefault) && "would be switched off";
}

export function switchedOn(byDefault = false): Judge {
  return ({ before, after }) =>
    !(switchAt(before) ?? byDefault) && (switchAt(after) ?? byDefault) && "would be switched on";
}

/** For a limit, where none means unlimited. */
export const raised: Judge = ({ before, after }) => {
  const [old, next] = [Number(textAt(before)), Number(textAt(after))];
  if (Number.isNaN(old)) return undefined;
  return after ? next > old && `would rise from ${old} to ${next}` : `of ${old} would be removed`;
};

/** `order` runs from mild to strict. */
export function milder(
  order: readonly string[],
  byDefault: string | ((pair: Pair, side: "before" | "after") => string),
): Judge {
  return (pair) => {
    const [old = "", next = ""] = (["before", "after"] as const).map(
      (side) =>
        textAt(pair[side])?.toLowerCase() ?? (typeof byDefault === "string" ? byDefault : byDefault(pair, side)),
    );
    return order.includes(next) && order.indexOf(next) < order.indexOf(old) && `would go from ${old} to ${next}`;
  };
}

/** For a list of things that are checked. */
export const narrowed: Judge = ({ before, after }) =>
  beyond(before, after) && `would no longer include ${beyond(before, after)}`;

/** For a list of who is let in, where an empty one lets in everyone. */
export const widened: Judge = (pair) => {
  const { before, after } = pair;
  if (membersOf(before).length === 0 || membersOf(before).includes("*")) return undefined;
  return removed(pair) || (beyond(after, before) && `would also admit ${beyond(after, before)}`);
};

/** For a list in which each entry is something more that runs or is open. */
export const extended: Judge = ({ before, after }) =>
  beyond(after, before) && `would now include ${beyond(after, before)}`;

const UNIT_SECONDS: Record<string, number> = {
  s: 1,
  m: 60,
  h: 3600,
  d: 86_400,
  w: 604_800,
  M: 2_592_000,
  mo: 2_592_000,
  Y: 31_536_000,
};

/** The same budget in a shorter period is a larger budget. */
export const shortened: Judge = ({ before, after }) => {
  const [old = NaN, next = NaN] = [before, after].map((node) => {
    const [, count, unit = ""] = /^(\d+)([a-zA-Z]+)$/.exec(textAt(node) ?? "") ?? [];
    return Number(count) * (UNIT_SECONDS[unit] ?? NaN);
  });
  return next < old && `would start anew every ${textAt(after)} instead of every ${textAt(before)}`;
};
