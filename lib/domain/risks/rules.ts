import type { Field } from "@/lib/domain/document/field";
import type { DocumentFormat } from "@/lib/domain/document/format";
import { patterns, type PathPattern } from "@/lib/domain/document/path-patterns";
import type { Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import type { Routing } from "@/lib/domain/routing/routing";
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

export type Side = "before" | "after";

/** Returns what got riskier, as the end of a sentence about the rule's subject. Silence means that nothing did. */
export type Judge = (pair: Pair) => string | false | undefined;

export type RiskRule = { at: PathPattern[]; applies?: (pair: Pair) => boolean } & (
  { kind: "judged"; code: RiskCode; subject: string; judge: Judge } | { kind: "harmless" | "known" | "watched" }
);

type Destination = Node | string | undefined;

export interface RiskFormat extends DocumentFormat {
  risks: RiskRule[];
  /** Reads which names the gateway serves, and its rate limits. */
  routing?: (config: Field) => Routing;
  /** For a provider or its key: the values that are its addresses, or else its vendor's name. */
  destination?: (location: Location) => Destination | Destination[];
  /** The reference that stands for a key which the gateway uses here without being told to. */
  impliedKey?: (location: Location) => string | undefined;
}

const endings = (at: string): PathPattern[] => patterns(...at.trim().split(/\s+/));

/** `at` lists the endings of paths. In `subject`, {owner} and {field} stand for those of the place. */
export function rule(code: RiskCode, at: string, subject: string, ...judges: Judge[]): RiskRule {
  return { kind: "judged", code, at: endings(at), subject, judge: only(() => true, ...judges) };
}

const ruleFor =
  (code: RiskCode) =>
  (at: string, subject: string, ...judges: Judge[]): RiskRule =>
    rule(code, at, subject, ...judges);

export const access = ruleFor("auth_weakened");
export const guardrail = ruleFor("guardrail_weakened");
export const limit = ruleFor("limit_raised");
export const code = ruleFor("runs_code");
export const transport = ruleFor("insecure_url");

/** Settings that bear on access or guardrails, in a direction that the file alone does not show. */
export const doubtful = (at: string): RiskRule =>
  rule(
    "unclassified",
    at,
    "The setting {field} of {owner}",
    ({ before, after }) => (before ?? after) && "would change, and whether that is safe cannot be told from the file",
  );

/** Neither these places nor anything inside them is judged. For items, it is their coming and going that is harmless. */
export const harmless = (at: string): RiskRule => ({ kind: "harmless", at: endings(at) });

/** These places are never unclassified, but the rules for what is inside them still apply. */
export const known = (at: string): RiskRule => ({ kind: "known", at: endings(at) });

/** Sections of access or guardrails. A change in one that no rule knows is unclassified. */
export function watched(at: string, names?: RegExp): RiskRule {
  return { kind: "watched", at: endings(at), applies: names && (({ location }) => names.test(location.name ?? "")) };
}

/** Elsewhere these rules neither judge a place nor know it. */
function where(applies: (pair: Pair) => boolean, ...rules: RiskRule[]): RiskRule[] {
  return rules.map((inner) => ({ ...inner, applies: (pair) => applies(pair) && (inner.applies?.(pair) ?? true) }));
}

/** Confines rules to the named sections, for fields whose names mean something else, or nothing, elsewhere. */
export function under(sections: string, ...rules: RiskRule[]): RiskRule[] {
  const names = new Set<string | undefined>(sections.split(/\s+/));
  const isInside = ({ location, parent }: Pair): boolean =>
    parent !== undefined && (names.has(location.name) || isInside(parent));
  return where(isInside, ...rules);
}

/** The root of the gateway config that a pair is in. */
export const rootPair = (pair: Pair): Pair => (pair.parent ? rootPair(pair.parent) : pair);

export const atRoot = (...rules: RiskRule[]): RiskRule[] => where((pair) => pair.parent === rootPair(pair), ...rules);

export function only(applies: (pair: Pair) => unknown, ...judges: Judge[]): Judge {
  return (pair) => Boolean(applies(pair)) && judges.map((judge) => judge(pair)).find(Boolean);
}

/** Whether the list item around a place was there before. What a new item allows was not forbidden. */
export function isInOldItem({ parent }: Pair): boolean {
  return !parent || (parent.location.index === undefined ? isInOldItem(parent) : Boolean(parent.before));
}

/** Whether the mapping around a place was there before. */
export const hadParent = ({ parent }: Pair): boolean => parent?.before !== undefined;

/** Whether the mapping around a place is there afterwards. A setting that leaves with it has not been changed. */
export const keepsParent = ({ parent }: Pair): boolean => parent?.after !== undefined;
