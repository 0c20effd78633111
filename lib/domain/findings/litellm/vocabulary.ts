import newer from "./newer.json" with { type: "json" };
import vocabulary from "./vocabulary.json" with { type: "json" };

export type SectionName = keyof typeof vocabulary.sections;

/** "any", some simple types joined by "|", or the only values that a setting takes. */
export type SettingType = string | string[];

const newerKeys: Partial<Record<string, string[]>> = newer.keys;
const newerChoices: Partial<Record<string, string[]>> = newer.choices;

/** Providers take these, and LiteLLM passes them on unread. Each looks like a slip for a setting of its own. */
const PROVIDER_PARAMETERS = [
  "top_k",
  "top_a",
  "speed",
  "rpd",
  "tpd",
  "steps",
  "size",
  "model_id",
  "serviceTier",
  "vector_store_ids",
];

function settingsIn(section: SectionName): ReadonlyMap<string, SettingType> {
  const names = [...(newerKeys[section] ?? []), ...(section === "deployment_params" ? PROVIDER_PARAMETERS : [])];
  const typed = Object.entries<SettingType>(vocabulary.sections[section]).map(
    ([name, type]) => [name, Array.isArray(type) ? [...type, ...(newerChoices[name] ?? [])] : type] as const,
  );
  return new Map<string, SettingType>([...names.map((name) => [name, "any"] as const), ...typed]);
}

export const SETTINGS = Object.fromEntries(
  (Object.keys(vocabulary.sections) as SectionName[]).map((section) => [section, settingsIn(section)]),
) as Record<SectionName, ReadonlyMap<string, SettingType>>;

/** Only a choice that every release has is worth advising. */
export function isNewerChoice(name: string, choice: string): boolean {
  return newerChoices[name]?.includes(choice) ?? false;
}

const join = (...lists: string[][]): ReadonlySet<string> => new Set(lists.flat());

export const PROVIDERS = join(vocabulary.providers, newer.providers);
export const CALLBACKS = join(vocabulary.callbacks, newer.callbacks);
/** Those that success_callback and failure_callback take, and callbacks does not. */
export const LEGACY_CALLBACKS = join(vocabulary.legacy_callbacks);
export const CALLBACKS_BY_CLASS: ReadonlyMap<string, string[]> = new Map(Object.entries(vocabulary.callbacks_by_class));
export const GUARDRAIL_KINDS = join(Object.keys(vocabulary.guardrails), newer.guardrails);
export const GUARDRAIL_MODES = join(vocabulary.guardrail_modes, newer.guardrail_modes);
export const FILTER_PATTERNS = join(vocabulary.filter_patterns);
/** Models whose provider LiteLLM tells by name, with a # for each number. */
export const UNPREFIXED_MODELS = join(vocabulary.unprefixed_models);

/** An empty list stands for any mode. */
export const MODES_BY_GUARDRAIL: ReadonlyMap<string, string[]> = new Map(Object.entries(vocabulary.guardrails));
/** Which guardrails take these is not known. */
export const NEWER_MODES = join(newer.guardrail_modes);

export function modelShape(model: string): string {
  return model.replace(/\d+(?:[-.]\d+)*/g, "#");
}
