import { replaceMarkers, soleMarkerId } from "@/lib/domain/document/markers";
import { entryName, switchAt, textAt, toJson, type Node } from "@/lib/domain/document/tree";
import { hostAt } from "./addresses";
import { listItems } from "./lookups";
import type { Judge, Pair, Side } from "./rules";

/** What holds where a setting is left out. */
type Default<Value> = Value | ((pair: Pair, side: Side) => Value);

function resolveDefault<Value extends string | number | boolean>(
  byDefault: Default<Value>,
  pair: Pair,
  side: Side,
): Value {
  return typeof byDefault === "function" ? byDefault(pair, side) : byDefault;
}

function bothSides<Value>(read: (side: Side) => Value): { old: Value; next: Value } {
  return { old: read("before"), next: read("after") };
}

/** A list's values, a mapping's names, or the one value. */
export function listMembers(node: Node | undefined): string[] {
  if (!node) return [];
  return node.kind === "map"
    ? node.entries.map(entryName)
    : (node.kind === "list" ? node.items : [node]).map((item) => textAt(item) ?? JSON.stringify(toJson(item)));
}

/** The mappings of a list, each by the first of these fields that it has. */
export function namesIn(list: Node | undefined, ...fields: string[]): string[] {
  return listItems(list).flatMap((item) => fields.map((field) => textAt(item, field)).find(Boolean) ?? []);
}

/** Ends a sentence with the members that only the first list has, if there are any. */
export function beyond(words: string, these: string[], those: string[] = []): string | false {
  const known = new Set(those);
  const others = [...new Set(these)].filter((member) => !known.has(member));
  return others.length > 0 && `${words} ${others.join(", ")}`;
}

export const isEmpty = (node: Node | undefined): boolean => !listMembers(node).some(Boolean);

export const removed: Judge = ({ before, after }) => !isEmpty(before) && isEmpty(after) && "would be removed";

export const added: Judge = ({ before, after }) => isEmpty(before) && !isEmpty(after) && "would be set";

export const changed: Judge = ({ before, after }) =>
  !isEmpty(before) && !isEmpty(after) && (textAt(before) ?? before) !== textAt(after) && "would be changed";

const SPELLINGS = new Map([
  ...["1", "yes", "on"].map((text) => [text, true] as const),
  ...["0", "no", "off"].map((text) => [text, false] as const),
]);

/** A reference or a sealed value may stand for anything. */
const isOpaque = (text: string): boolean => /^(?:os\.environ\/|env\.|\$)/.test(text) || Boolean(soleMarkerId(text));

function readSwitch(node: Node | undefined, byDefault: boolean): boolean | undefined {
  const text = textAt(node) ?? "";
  if (isOpaque(text)) return undefined;
  return switchAt(node) ?? SPELLINGS.get(text.toLowerCase()) ?? byDefault;
}

function switchedTo(state: boolean, byDefault: Default<boolean>): Judge {
  return (pair) => {
    const { old, next } = bothSides((side) => readSwitch(pair[side], resolveDefault(byDefault, pair, side)));
    const verb = next === undefined ? "might" : "would";
    return old !== state && next !== !state && `${verb} be switched ${state ? "on" : "off"}`;
  };
}

export const switchedOff = (byDefault: Default<boolean> = false): Judge => switchedTo(false, byDefault);
export const switchedOn = (byDefault: Default<boolean> = false): Judge => switchedTo(true, byDefault);

/** For a number that has a default. What a reference stands for is not known, so it may go either way. */
export function moves(direction: "rise" | "fall", byDefault: Default<number>): Judge {
  return (pair) => {
    const { old, next } = bothSides((side) => textAt(pair[side]) ?? String(resolveDefault(byDefault, pair, side)));
    const rise = Number(next) - Number(old);
    if (Number.isNaN(rise)) return old !== next && `would go from ${old} to ${next}`;
    return (direction === "rise" ? rise > 0 : rise < 0) && `would ${direction} from ${old} to ${next}`;
  };
}

/** For a limit, where none means unlimited. */
export const raised: Judge = (pair) =>
  textAt(pair.before) === undefined || textAt(pair.after) === undefined ? removed(pair) : moves("rise", 0)(pair);

/** For a limit that is enforced only above 0. */
export const raisedOrZeroed: Judge = (pair) => {
  const isNone = (node: Node | undefined): boolean => Number(textAt(node) ?? 0) <= 0;
  if (isNone(pair.before)) return undefined;
  return pair.after && isNone(pair.after) ? `would be removed, as ${textAt(pair.after)} means no limit` : raised(pair);
};

const spelled = (text: string): string => (isOpaque(text) ? text : text.toLowerCase());

/** `order` runs from mild to strict. A value that it lacks is taken for the mildest. */
export function milder(order: readonly string[], byDefault: Default<string>): Judge {
  return (pair) => {
    const { old, next } = bothSides((side) => textAt(pair[side]) ?? resolveDefault(byDefault, pair, side));
    const was = isOpaque(old) ? order.length - 1 : order.indexOf(old.toLowerCase());
    const isMilder = next !== "" && Math.max(order.indexOf(next.toLowerCase()), 0) < was;
    return isMilder && `would go from ${spelled(old)} to ${spelled(next)}`;
  };
}

/** For a list of things that are checked. */
export const narrowed: Judge = ({ before, after }) =>
  beyond("would no longer include", listMembers(before), listMembers(after));

/** The same for a list of mappings, each known by the first of these fields that it has. */
export function narrowedBy(...fields: string[]): Judge {
  return ({ before, after }) =>
    beyond("would no longer include", namesIn(before, ...fields), namesIn(after, ...fields));
}

const meansAll = (members: string[]): boolean => members.length === 0 || members.includes("*");

/** For a list of things that are checked, where an empty one checks everything. */
export const restricted: Judge = (pair) => {
  const { old, next } = bothSides((side) => listMembers(pair[side]));
  return !meansAll(next) && (meansAll(old) ? beyond("would cover only", next) : narrowed(pair));
};

/** For a list of who is let in, where an empty one lets in everyone. */
export const widened: Judge = (pair) => {
  const allowed = listMembers(pair.before);
  return !meansAll(allowed) && (removed(pair) || beyond("would also admit", listMembers(pair.after), allowed));
};

/** For a list of who is let in, where a missing one lets in only these. */
export function granted(...byDefault: string[]): Judge {
  return (pair) => {
    const { old, next } = bothSides((side) => (pair[side] ? listMembers(pair[side]) : byDefault));
    return !old.includes("*") && beyond("would also admit", next, old);
  };
}

const masked = (node: Node | undefined): string[] =>
  listMembers(node).map((member) => replaceMarkers(member, () => "a sealed value"));

/** For a list in which each entry is something more that runs or is open. A rotated key is nothing more. */
export const extended: Judge = ({ before, after }) => beyond("would now include", masked(after), masked(before));

/** For a command's arguments, where one that goes or moves matters as much as a new one. */
export const reworded: Judge = (pair) =>
  extended(pair) || (masked(pair.before).join("\n") !== masked(pair.after).join("\n") && "would be changed");

/** For one value that names code. */
export const replaced: Judge = ({ after }) => textAt(after) && `would now be ${textAt(after)}`;

/** For the address of a service that is trusted to judge. */
export const moved: Judge = ({ before, after }) =>
  before && after && hostAt(before) !== hostAt(after) && `would now be ${hostAt(after)}`;

/** For a choice of input, output or both. */
export const oneSided: Judge = ({ before, after }) => {
  const [old = "both", next = "both"] = [textAt(before), textAt(after)];
  return next !== "both" && next !== old && `would check only the ${next}`;
};
