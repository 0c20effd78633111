import type { Part } from "./outline";

export type Setting = {
  /** `any`, or simple types joined by `|`, then `[]` for a list of those or `{}` for a mapping of free names to those. */
  type: string;
  explanation?: string;
  /** The only values that it takes. */
  choices?: readonly string[];
  /** Values worth offering, where others are allowed too. One that ends in a slash is only the start of a value. */
  examples?: () => Iterable<string>;
};

export type Settings = ReadonlyMap<string, Setting>;

/** A mapping, and the keys that lead to it from the top of its config. List items add nothing to the path. */
export type Place = { config: Part; holder: Part; path: string[] };

/** What the editor can say about one gateway's config. */
export type Guide = {
  /** Whether a mapping inside another file is such a config, going by as much of it as is typed. */
  isConfig: (part: Part) => boolean;
  settingsAt: (place: Place) => Settings | undefined;
};

export interface GuidedFormat {
  /** The editor's completions and explanations. They are loaded on demand, since no other page needs them. */
  loadGuide?: () => Promise<Guide>;
}

/** The guide to the whole file, or else those to the configs that it may hold. */
export type Guides = { own?: Guide; held: Guide[] };

export async function loadGuides(format: GuidedFormat & { holds?: Record<string, GuidedFormat> }): Promise<Guides> {
  const held = Object.values(format.holds ?? {}).flatMap(({ loadGuide }) => loadGuide?.() ?? []);
  return { own: await format.loadGuide?.(), held: await Promise.all(held) };
}

const TYPE_WORDS = new Map(
  Object.entries({
    string: { one: "text", many: "texts" },
    integer: { one: "a whole number", many: "whole numbers" },
    number: { one: "a number", many: "numbers" },
    boolean: { one: "true or false", many: "switches" },
    list: { one: "a list", many: "lists" },
    map: { one: "a mapping", many: "mappings" },
    any: { one: "no declared type", many: "values" },
  }),
);

function splitType(type: string): { names: string[]; suffix: string } {
  const suffix = /(?:\[\]|\{\})$/.exec(type)?.[0] ?? "";
  return { names: type.slice(0, type.length - suffix.length).split("|"), suffix };
}

/** Reads a vocabulary's entry, which writes choices as a list or as `a|b`. */
export function toSetting(entry: string | readonly string[]): Setting {
  if (typeof entry !== "string") return { type: "string", choices: entry };
  const { names, suffix } = splitType(entry);
  return names.every((name) => TYPE_WORDS.has(name)) ? { type: entry } : { type: `string${suffix}`, choices: names };
}

export function describeType(type: string): string {
  const { names, suffix } = splitType(type);
  const words = names.map((name) => TYPE_WORDS.get(name)?.[suffix ? "many" : "one"] ?? name).join(" or ");
  return suffix ? `${suffix === "[]" ? "a list of" : "a mapping of names to"} ${words}` : words;
}

export const isList = ({ type }: Setting): boolean => type === "list" || type.endsWith("[]");
export const isMapping = ({ type }: Setting): boolean => type === "map" || type.endsWith("{}");

/** A vocabulary's section with its explanations, and with what `refine` knows beyond the vocabulary. */
export function toSettings(
  entries: Iterable<readonly [string, string | readonly string[]]>,
  explanations: Record<string, string> = {},
  refine: (name: string) => Partial<Setting> | undefined = () => undefined,
): Settings {
  const explained = new Map(Object.entries(explanations));
  return new Map(
    Array.from(entries, ([name, entry]) => [
      name,
      { ...toSetting(entry), explanation: explained.get(name), ...refine(name) },
    ]),
  );
}

/** For a mapping whose keys are names of things, and all mean the same. */
export function sameForEach(names: Iterable<string>, setting: Setting): Settings {
  return new Map(Array.from(names, (name) => [name, setting]));
}
