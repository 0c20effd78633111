import additions from "./additions.json" with { type: "json" };
import fromSource from "./vocabulary.json" with { type: "json" };

export const PROVIDERS: ReadonlySet<string> = new Set(fromSource.providers);
/** The additions hold those that the gateway's types leave out, and those of the hosted service. */
export const SETTINGS: readonly string[] = [...fromSource.settings, ...additions.settings];
export const PLUGINS: readonly string[] = Object.keys(fromSource.plugins);
export const CHECK_IDS: readonly string[] = Object.entries(fromSource.plugins).flatMap(([plugin, checks]) =>
  checks.map((check) => `${plugin}.${check}`),
);

/** The parameters of each built-in check, with a type (`string`, `number`, `boolean`, `list`, `any`) or choices (`a|b`). */
export const PARAMETERS: ReadonlyMap<string, ReadonlyMap<string, string>> = new Map(
  Object.entries(fromSource.parameters).map(([id, parameters]) => [id, new Map(Object.entries(parameters))]),
);
export const REQUIRED_PARAMETERS: ReadonlyMap<string, string[]> = new Map(Object.entries(additions.required));
