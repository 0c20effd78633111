import type { Field } from "@/lib/domain/document/field";
import { error, quote, quoteName, warning, type Fault, type Faults } from "@/lib/domain/findings/finding";
import { closest } from "@/lib/domain/findings/spelling";
import { SECTIONS, sectionsIn, WILL_NOT_START, type Section } from "./sections";
import { SETTINGS, type SectionName } from "./vocabulary";

const OPEN = "the gateway will take callers who have no key";
const NO_FALLBACK = "no call will fall back";

/** What is certainly lost when LiteLLM does not find these keys. To miss any other is only a warning. */
const LOSSES: Partial<Record<SectionName, Record<string, string>>> = {
  top: {
    model_list: "the gateway will not serve these models",
    general_settings: "none of these settings will apply",
    litellm_settings: "none of these settings will apply",
    router_settings: "none of these settings will apply",
    guardrails: "these guardrails will not run",
    credential_list: "the models that name these credentials will have none",
    policies: "these policies will not apply",
    policy_attachments: "the policies will not apply",
    environment_variables: "these variables will not be set",
    mcp_servers: "the gateway will not offer these servers",
  },
  general_settings: { master_key: OPEN },
  litellm_settings: { fallbacks: NO_FALLBACK },
  router_settings: { fallbacks: NO_FALLBACK, model_group_alias: "calls to these aliases will fail" },
  deployment_params: {
    api_key: "this model will be called without that key",
    api_base: "calls will not go to that address",
    litellm_credential_name: "this model will be called without that credential",
  },
  guardrail_params: { default_on: "this guardrail will run only for callers who ask for it" },
};

/** Other tools' words for LiteLLM's keys, which no likeness of spelling would find. */
const SYNONYMS: Partial<Record<SectionName, Record<string, string>>> = {
  top: { models: "model_list", credentials: "credential_list", router: "router_settings", general: "general_settings" },
  general_settings: { admin_key: "master_key", litellm_master_key: "master_key", master_api_key: "master_key" },
  router_settings: { strategy: "routing_strategy", model_alias: "model_group_alias", retries: "num_retries" },
  deployment: { name: "model_name", params: "litellm_params" },
  deployment_params: {
    api_url: "api_base",
    api_base_url: "api_base",
    url: "api_base",
    endpoint: "api_base",
    rpm_limit: "rpm",
    tpm_limit: "tpm",
    credential_name: "litellm_credential_name",
  },
  guardrail: { name: "guardrail_name", params: "litellm_params" },
  guardrail_params: { default: "default_on", always_on: "default_on", enabled: "default_on" },
};

const REFUSED_BY_ROUTER = ["health_check_interval", "health_check_concurrency"];

/** Each unknown key is compared with some hundred names, so only this many different ones are. */
const MAX_UNKNOWN_KEYS = 2000;

type Meaning = { key: string; section: SectionName };

const ownValue = (table: Record<string, string> | undefined, key: string): string | undefined =>
  table && Object.hasOwn(table, key) ? table[key] : undefined;

/** The key that the author most likely meant: this one somewhere else, or another one here. */
function guess(name: string, { name: own, neighbours = {} }: Section): Meaning | undefined {
  const others = Object.keys(neighbours) as SectionName[];
  const home = others.find((other) => SETTINGS[other].has(name));
  // Teams keep notes of their own in model_info, under short names.
  if (own === "model_info" && !name.includes("_")) return undefined;
  const key = ownValue(SYNONYMS[own], name.toLowerCase()) ?? closest(name, SETTINGS[own].keys());
  if (home && !ownValue(LOSSES[own], key ?? "")) return { key: name, section: home };
  if (key) return { key, section: own };
  return others.flatMap((section) => {
    const vital = closest(name, Object.keys(LOSSES[section] ?? {}));
    return vital ? [{ key: vital, section }] : [];
  })[0];
}

function lossFrom(field: Field, { key, section }: Meaning): string | undefined {
  if (field.parent?.name === "router_settings" && REFUSED_BY_ROUTER.includes(field.name ?? "")) return WILL_NOT_START;
  if (SECTIONS.find(({ name }) => name === section)?.required?.includes(key)) return WILL_NOT_START;
  return key === "general_settings" && field.get("master_key") ? OPEN : ownValue(LOSSES[section], key);
}

function faultFor(field: Field, meaning: Meaning, isMisplaced: boolean, isAlsoSet: boolean): Fault {
  const name = quoteName(field);
  const loss = isAlsoSet && field.type !== "list" ? undefined : lossFrom(field, meaning);
  const [report, effect] = loss ? [error, `so ${loss}`] : [warning, "so it will not do what it says"];
  if (!isMisplaced)
    return report("misspelt_key", field, `${name} is not read, ${effect}. Did you mean ${quote(meaning.key)}?`);
  const home = SECTIONS.find((section) => section.name === meaning.section)?.label ?? "";
  const renamed = meaning.key === field.name ? "" : `, as ${quote(meaning.key)}`;
  return report("misplaced_key", field, `${name} is not read here, ${effect}. Move it to ${home}${renamed}.`);
}

/** Keys that LiteLLM does not read where they stand, and keys that it needs and will not find. */
export function* checkKeys(config: Field): Faults {
  const guesses = new Map<string, Meaning | undefined>();
  const explained = new Map<Field | undefined, Set<string>>();
  const sections = [...sectionsIn(config)].filter(({ mapping }) => mapping.type === "map");
  for (const { section, mapping } of sections) {
    for (const field of mapping.fields) {
      const { name = "" } = field;
      // A field that holds an anchor is read through its aliases.
      if (SETTINGS[section.name].has(name) || (mapping === config && field.labels.includes("&"))) continue;
      const id = `${section.name} ${name}`;
      if (!guesses.has(id) && guesses.size < MAX_UNKNOWN_KEYS) guesses.set(id, guess(name, section));
      const meaning = guesses.get(id);
      if (!meaning) continue;
      const isMisplaced = meaning.section !== section.name;
      const home = isMisplaced ? section.neighbours?.[meaning.section]?.(mapping, config) : mapping;
      const isAlsoSet = home?.get(meaning.key) !== undefined;
      explained.set(home, (explained.get(home) ?? new Set<string>()).add(meaning.key));
      yield faultFor(field, meaning, isMisplaced, isAlsoSet);
    }
  }
  for (const { section, mapping } of sections) {
    const { required = [] } = section;
    for (const key of required.filter((name) => !mapping.get(name) && !explained.get(mapping)?.has(name))) {
      const advice = key === "credential_info" ? "Add `credential_info: {}`." : "Add it.";
      yield error(
        "missing_field",
        mapping.written(key) ?? mapping,
        `${WILL_NOT_START} without ${quote(key)} here. ${advice}`,
      );
    }
  }
}
