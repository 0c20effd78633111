import {
  BASE_PROVIDERS,
  GUARDRAIL_PROVIDERS,
  PLUGINS,
  PROVIDERS,
  SECTIONS,
} from "@/lib/domain/findings/bifrost/vocabulary";
import explanations from "./bifrost-explanations.json" with { type: "json" };
import { sameForEach, toSettings, type Guide, type Place, type Setting, type Settings } from "./guide";
import { hasKey, partsAt, valuesAt, type Part } from "./outline";

const EXPLANATIONS: Partial<Record<string, Record<string, string>>> = explanations;
const LIST_BY_ID_FIELD = new Map([
  ["budget_id", "budgets"],
  ["rate_limit_id", "rate_limits"],
  ["team_id", "teams"],
  ["customer_id", "customers"],
  ["virtual_key_id", "virtual_keys"],
  ["model_config_id", "model_configs"],
]);
const LINK_EXPLANATIONS: Record<string, string> = explanations.links;
const PERIODS = ["1m", "1h", "1d", "1w", "1M", "1Y"];

const providerNames = (config: Part): string[] => partsAt(config, "providers", "*").map(({ text }) => text);
const listModels = (config: Part, provider: string): string[] =>
  partsAt(config, "providers", provider, "keys", "models").flatMap(({ children }) =>
    children.flatMap((item) => item.children.map(({ text }) => text)),
  );

function knownValues(section: string, name: string, { config, holder }: Place): Partial<Setting> | undefined {
  const list = LIST_BY_ID_FIELD.get(name);
  if (list) return { explanation: LINK_EXPLANATIONS[name], examples: () => valuesAt(config, "governance", list, "id") };
  if (name.endsWith("reset_duration")) return { examples: () => PERIODS };
  if (name === "base_provider_type") return { choices: BASE_PROVIDERS };
  if (name === "provider_name") return { examples: () => GUARDRAIL_PROVIDERS };
  if (section === "plugins" && name === "name") return { examples: () => PLUGINS };
  if (name === "provider" || (section === "governance.providers" && name === "name"))
    return {
      examples: () =>
        section.startsWith("governance") && hasKey(config, "providers") ? providerNames(config) : PROVIDERS,
    };
  if (["allowed_models", "model", "model_name"].includes(name))
    return { examples: () => listModels(config, valuesAt(holder, "provider")[0] ?? "*") };
  if (name !== "fallbacks") return undefined;
  const targets = (provider: string): string[] =>
    ["", ...listModels(config, provider)].filter((model) => model !== "*").map((model) => `${provider}/${model}`);
  return { examples: () => providerNames(config).flatMap(targets) };
}

/** The name of a mapping's section in the vocabulary, where providers have no names and a `config` has variants. */
function findSection(part: Part, config: Part): string | undefined {
  if (part === config || !part.parent) return "";
  const outer = findSection(part.parent, config);
  const isProvider = outer === "providers" && part.parent.parent === config;
  if (part.kind !== "key" || isProvider || outer === undefined) return outer;
  const path = outer ? `${outer}.${part.text}` : part.text;
  if (SECTIONS.has(path)) return path;
  const [variant] = ["provider_name", "type", "name"].flatMap((name) => valuesAt(part.parent, name));
  return SECTIONS.has(`${path}:${variant}`) ? `${path}:${variant}` : undefined;
}

function settingsAt(place: Place): Settings | undefined {
  if (place.path.join(".") === "providers")
    return sameForEach(PROVIDERS, { type: "map", explanation: "The keys and connection settings for this provider." });
  const section = findSection(place.holder, place.config);
  const entries = section === undefined ? undefined : SECTIONS.get(section);
  if (section === undefined || !entries) return undefined;
  const alike = section.replace(/^governance\.(?=auth_config)/, "").replace(/^logs_store(?=\.)/, "config_store");
  return toSettings(entries, EXPLANATIONS[alike], (name) => knownValues(section, name, place));
}

export const BIFROST_GUIDE: Guide = {
  isConfig: (part) =>
    hasKey(part, "config_store", "logs_store", "governance") ||
    (hasKey(part, "$schema") && valuesAt(part, "$schema").some((url) => url.includes("getbifrost"))) ||
    (hasKey(part, "providers") && providerNames(part).some((name) => PROVIDERS.has(name))),
  settingsAt,
};
