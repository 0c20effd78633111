import { remembered } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { quote } from "@/lib/domain/findings/finding";

const byLowerCase = remembered((field: Field) => new Map(field.fields.map((one) => [lowerName(one), one])));

function inner(field: Field, name: string): Field | undefined {
  const found = byLowerCase(field).get(name);
  return found?.type === "null" ? undefined : found;
}

export const lowerName = (field: Field): string => field.name?.toLowerCase() ?? "";

/** Follows names as Go's JSON reader does, which ignores their case. */
export function read(field: Field | undefined, ...names: string[]): Field | undefined {
  return names.reduce((outer, name) => outer && inner(outer, name), field);
}

/** The mappings in a list. Anything else in it has a finding of its own. */
export function entries(field: Field | undefined, ...names: string[]): Field[] {
  return read(field, ...names)?.items.filter((item) => item.type === "map") ?? [];
}

export const governed = (config: Field, list: string): Field[] => entries(config, "governance", list);

/** What each virtual key may use of each provider. */
export const providerConfigsIn = (config: Field): Field[] =>
  governed(config, "virtual_keys").flatMap((key) => entries(key, "provider_configs"));

/** A text or number that is neither empty nor sealed. */
export function plain(field: Field | undefined, ...names: string[]): string | undefined {
  const found = read(field, ...names);
  return found?.isSealed ? undefined : found?.text || undefined;
}

export function lacks(field: Field | undefined, ...names: string[]): boolean {
  const found = read(field, ...names);
  return found === undefined || found.text === "";
}

/** A switch that is left out is off. One of the wrong type is neither on nor off. */
export function isOff(field: Field | undefined, name = "enabled"): boolean {
  const found = read(field, name);
  return found === undefined || found.isOn === false;
}

export const isReference = (text: string): boolean => /^(?:env|vault)\./.test(text);

/** Without the section, Bifrost makes a SQLite store of its own. */
export function hasNoStore(config: Field): boolean {
  const store = read(config, "config_store");
  return store?.type === "map" && isOff(store);
}

/** Whether Bifrost's database cannot add items to a section of the file. */
export function isWhole(config: Field, section: Field | undefined): boolean {
  return hasNoStore(config) || (section !== undefined && plain(config, "source_of_truth") === "config.json");
}

/** "the budget `monthly`", or "this budget" when it has no name. */
export function called(noun: string, item: Field): string {
  const name = plain(item, "name") ?? plain(item, "policy_name") ?? plain(item, "id");
  return name === undefined ? `this ${noun}` : `the ${noun} ${quote(name)}`;
}
