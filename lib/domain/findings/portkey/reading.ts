import type { Field } from "@/lib/domain/document/field";

export const camelCase = (name: string): string => name.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());

/** Portkey turns the keys of a config into camel case, so it reads both spellings. */
export function read(field: Field | undefined, ...names: string[]): Field | undefined {
  return names.reduce((outer, name) => outer?.get(name) ?? outer?.get(camelCase(name)), field);
}

export const isAmong = (name: string, known: readonly string[]): boolean =>
  known.some((one) => camelCase(one) === camelCase(name));

/** A text that is not sealed. */
export function plain(field: Field | undefined, ...names: string[]): string | undefined {
  const found = read(field, ...names);
  return found?.type === "string" && !found.isSealed ? found.text : undefined;
}

export function mappingsIn(field: Field | undefined, ...names: string[]): Field[] {
  return read(field, ...names)?.items.filter((item) => item.type === "map") ?? [];
}

/** The config and every target below it, each of which is a config too. */
export function* targetsFrom(config: Field): Generator<Field, void> {
  if (config.type === "map") yield config;
  for (const target of mappingsIn(config, "targets")) yield* targetsFrom(target);
}

export const readMode = (target: Field | undefined): string | undefined => plain(target, "strategy", "mode");

/** Whether a target names something that is saved in Portkey's hosted service. */
export function isSaved(target: Field): boolean {
  return (
    ["virtual_key", "prompt_id", "passthrough"].some((name) => read(target, name)) ||
    [read(target, "provider"), read(target, "override_params", "model")].some((name) => name?.text?.startsWith("@"))
  );
}

/** The gateway's own `conf.json`, which has the same format in Gatebook as a config for requests. */
export function isServerFile(config: Field): boolean {
  const has = (name: string): boolean => config.get(name) !== undefined;
  return (
    ["plugins_enabled", "integrations", "credentials", "admin_token"].some(has) && !["provider", "targets"].some(has)
  );
}

export const REFUSED = "Portkey will refuse every request with this config";
