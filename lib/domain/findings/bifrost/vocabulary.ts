import additions from "./additions.json" with { type: "json" };
import fromSchema from "./vocabulary.json" with { type: "json" };

/**
 * The keys of one mapping, each with its type: `string`, `integer`, `number`, `boolean`, `map`, `any` or choices
 * (`a|b`), then `[]` for a list of those or `{}` for a mapping of free names to those.
 */
export type Section = ReadonlyMap<string, string>;

type Table = Record<string, Record<string, string | null>>;

function merged(...tables: Table[]): Map<string, Section> {
  const sections = new Map<string, Map<string, string>>();
  for (const [path, keys] of tables.flatMap((table) => Object.entries(table))) {
    const section = sections.get(path) ?? new Map<string, string>();
    for (const [name, type] of Object.entries(keys)) {
      if (type === null) section.delete(name);
      else section.set(name, type);
    }
    sections.set(path, section);
  }
  return sections;
}

/**
 * By dotted path, with `:variant` where a `config` depends on a sibling. The additions hold what newer releases read,
 * and correct the schema where the source disagrees with it: null marks a key that the schema has and nothing reads.
 */
export const SECTIONS: ReadonlyMap<string, Section> = merged(fromSchema.sections, additions.sections);

export const PROVIDERS: ReadonlySet<string> = new Set([...fromSchema.providers, ...additions.providers]);
export const BASE_PROVIDERS: readonly string[] = additions.baseProviders;
export const PLUGINS: readonly string[] = additions.plugins;
export const GUARDRAIL_PROVIDERS: readonly string[] = additions.guardrailProviders;
/** These are loaded whether or not they are listed. */
export const BUILT_IN_PLUGINS = ["governance", "logging", "telemetry"];
/** The fields by which a budget names its holder. */
export const OWNER_FIELDS = ["virtual_key_id", "team_id", "customer_id", "model_config_id", "provider_config_id"];
