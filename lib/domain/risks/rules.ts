import { patterns, type PathPattern } from "@/lib/domain/document/path-patterns";
import { nameOf, switchAt, textAt, toJson, type Node } from "@/lib/domain/document/tree";
import { lineage, type Location } from "@/lib/domain/document/walk";
import { replaceMarkers } from "@/lib/domain/secrets/markers";
import { itemsOf } from "./lookups";
import type { RiskCode } from "./risk";

/** One place in both versions. A side is undefined where it is absent or null. */
export type Pair = {
  before?: Node;
  after?: Node;
  parent?: Pair;
  location: Location;
  /** The name of the nearest list item that has one, or else the name of the enclosing field. */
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

/** Confines rules to the named sections, for fields whose names mean something else, or nothing, elsewhere. */
export function under(sections: string, ...rules: RiskRule[]): RiskRule[] {
  const names = new Set<string | undefined>(sections.split(/\s+/));
  const isWithin = ({ location }: Pair): boolean => lineage(location).some(({ name }) => names.has(name));
  return rules.map((inner) => ({ ...inner, judge: only(isWithin, inner.judge) }));
}

export const rootOf = (pair: Pair): Pair => (pair.parent ? rootOf(pair.parent) : pair);

/** A list's values, a mapping's names, or the one value. */
export function membersOf(node: Node | undefined): string[] {
  if (!node) return [];
  return node.kind === "map"
    ? node.entries.map(nameOf)
    : (node.kind === "list" ? node.items : [node]).map((item) => textAt(item) ?? JSON.stringify(toJson(item)));
}

/** Ends a sentence with the members that only the first list has, if there are any. */
export function beyond(words: string, these: string[], those: string[] = []): string | false {
  const known = new Set(those);
  const others = [...new Set(these)].filter((member) => !known.has(member));
  return others.length > 0 && `${words} ${others.join(", ")}`;
}

export function only(applies: (pair: Pair) => unknown, ...judges: Judge[]): Judge {
  return (pair) => Boolean(applies(pair)) && judges.map((judge) => judge(pair)).find(Boolean);
}

export const removed: Judge = ({ before, after }) =>
  membersOf(before).some(Boolean) && !membersOf(after).some(Boolean) && "would be removed";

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
export const raised: Judge = (pair) => {
  const [old, next] = [textAt(pair.before), textAt(pair.after)];
  if (old === undefined || next === undefined) return removed(pair);
  // What a reference stands for is not known, so it may be more.
  if (Number.isNaN(Number(old) - Number(next))) return old !== next && `would go from ${old} to ${next}`;
  return Number(next) > Number(old) && `would rise from ${old} to ${next}`;
};

/** For a number that has a default. */
export function moves(direction: "rise" | "fall", byDefault: number): Judge {
  return ({ before, after }) => {
    const [old, next] = [Number(textAt(before) ?? byDefault), Number(textAt(after) ?? byDefault)];
    return (direction === "rise" ? next > old : next < old) && `would ${direction} from ${old} to ${next}`;
  };
}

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
  beyond("would no longer include", membersOf(before), membersOf(after));

/** The same for a list of mappings, each known by the first of these fields that it has. */
export function narrowedBy(...fields: string[]): Judge {
  const namesIn = (list: Node | undefined): string[] =>
    itemsOf(list).flatMap((item) => fields.map((field) => textAt(item, field)).find(Boolean) ?? []);
  return ({ before, after }) => beyond("would no longer include", namesIn(before), namesIn(after));
}

/** For a list of who is let in, where an empty one lets in everyone. */
export const widened: Judge = (pair) => {
  const allowed = membersOf(pair.before);
  if (allowed.length === 0 || allowed.includes("*")) return undefined;
  return removed(pair) || beyond("would also admit", membersOf(pair.after), allowed);
};

/** For a list in which each entry is something more that runs or is open. A rotated key is nothing more. */
export const extended: Judge = ({ before, after }) => {
  const masked = (node: Node | undefined): string[] =>
    membersOf(node).map((member) => replaceMarkers(member, () => "a sealed value"));
  return beyond("would now include", masked(after), masked(before));
};

/** For one value that names code. */
export const replaced: Judge = ({ after }) => textAt(after) && `would now be ${textAt(after)}`;

const UNIT_SECONDS: Record<string, number> = {
  s: 1,
  m: 60,
  h: 3600,
  d: 86_400,
  w: 604_800,
  M: 2_592_000,
  mo: 2_592_000,
  Q: 7_776_000,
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
