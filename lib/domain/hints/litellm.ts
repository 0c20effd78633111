import {
  CALLBACKS,
  FILTER_PATTERNS,
  GUARDRAIL_KINDS,
  GUARDRAIL_MODES,
  LEGACY_CALLBACKS,
  MODES_BY_GUARDRAIL,
  PROVIDERS,
  SETTINGS,
  type SectionName,
} from "@/lib/domain/findings/litellm/vocabulary";
import { sameForEach, toSetting, toSettings, type Guide, type Place, type Setting, type Settings } from "./guide";
import explanations from "./litellm-explanations.json" with { type: "json" };
import looseTypes from "./litellm-types.json" with { type: "json" };
import { hasKey, partsAt, valuesAt, type Part } from "./outline";

const SECTION_AT = new Map<string, SectionName>([
  ["", "top"],
  ["general_settings", "general_settings"],
  ["general_settings.pass_through_endpoints", "pass_through_endpoint"],
  ["litellm_settings", "litellm_settings"],
  ["litellm_settings.cache_params", "cache_params"],
  ["router_settings", "router_settings"],
  ["router_settings.retry_policy", "retry_policy"],
  ["router_settings.default_litellm_params", "deployment_params"],
  ["model_list", "deployment"],
  ["model_list.litellm_params", "deployment_params"],
  ["model_list.model_info", "model_info"],
  ["credential_list", "credential"],
  ["credential_list.credential_values", "deployment_params"],
  ["guardrails", "guardrail"],
  ["guardrails.litellm_params", "guardrail_params"],
  ["guardrails.litellm_params.blocked_words", "blocked_word"],
  ["guardrails.litellm_params.patterns", "filter_pattern"],
  ["policies.*", "policy"],
  ["policies.*.guardrails", "policy_guardrails"],
  ["policy_attachments", "policy_attachment"],
  ["mcp_servers.*", "mcp_server"],
]);
const FALLBACK_LIST = /^(?:router|litellm)_settings\.(?:context_window_|content_policy_)?fallbacks$/;

const EXPLANATIONS: Partial<Record<SectionName, Record<string, string>>> = explanations;
/** What settings usually hold where LiteLLM validates no type, so that findings cannot insist on one. */
const LOOSE_TYPES: Partial<Record<SectionName, Partial<Record<string, string>>>> = looseTypes;

const modelNames = (config: Part): string[] => valuesAt(config, "model_list", "model_name");

function knownValues(section: SectionName, name: string, { config, holder }: Place): Partial<Setting> | undefined {
  const ownCallbacks = (): string[] => partsAt(config, "callback_settings", "*").map(({ text }) => text);
  switch (`${section}.${name}`) {
    case "deployment_params.model":
      return { examples: () => Array.from(PROVIDERS, (provider) => `${provider}/`) };
    case "deployment_params.custom_llm_provider":
      return { examples: () => PROVIDERS };
    case "deployment_params.litellm_credential_name":
      return { examples: () => valuesAt(config, "credential_list", "credential_name") };
    case "litellm_settings.callbacks":
      return { type: "list", examples: () => [...ownCallbacks(), ...CALLBACKS] };
    case "litellm_settings.success_callback":
    case "litellm_settings.failure_callback":
      return { type: "list", examples: () => [...ownCallbacks(), ...CALLBACKS, ...LEGACY_CALLBACKS] };
    case "litellm_settings.default_fallbacks":
    case "router_settings.default_fallbacks":
    case "policy_attachment.models":
      return { type: "list", examples: () => modelNames(config) };
    case "guardrail_params.guardrail":
      return { examples: () => GUARDRAIL_KINDS };
    case "guardrail_params.mode": {
      const modes = MODES_BY_GUARDRAIL.get(valuesAt(holder, "guardrail")[0] ?? "") ?? [];
      return { type: "string|list", choices: modes.length > 0 ? modes : [...GUARDRAIL_MODES] };
    }
    case "filter_pattern.pattern_name":
      return { choices: [...FILTER_PATTERNS] };
    case "deployment_params.guardrails":
    case "policy_guardrails.add":
    case "policy_guardrails.remove":
      return { type: "list", examples: () => valuesAt(config, "guardrails", "guardrail_name") };
    case "policy.inherit":
    case "policy_attachment.policy":
      return { examples: () => partsAt(config, "policies", "*").map(({ text }) => text) };
    case "model_info.mode":
      return {
        examples: () =>
          "chat completion embedding image_generation audio_transcription audio_speech rerank responses realtime batch".split(
            " ",
          ),
      };
    default:
      return undefined;
  }
}

function settingsAt(place: Place): Settings | undefined {
  const { config, holder } = place;
  const path = place.path.join(".");
  if (FALLBACK_LIST.test(path)) {
    const explanation = "The models to try, in this order, when a call to this one fails.";
    const others = (own: string): Setting => ({
      type: "string[]",
      explanation,
      examples: () => modelNames(config).filter((name) => name !== own),
    });
    return new Map([...modelNames(config), "*"].map((name) => [name, others(name)]));
  }
  if (path === "router_settings.model_group_alias")
    return sameForEach(
      partsAt(holder, "*").map(({ text }) => text),
      {
        type: "string|map",
        explanation: "Another name by which callers reach this model.",
        examples: () => modelNames(config),
      },
    );
  const section =
    SECTION_AT.get(path) ?? SECTION_AT.get(place.path.map((name, at) => (at === 1 ? "*" : name)).join("."));
  if (!section) return undefined;
  return toSettings(SETTINGS[section], EXPLANATIONS[section], (name) => {
    const loose = SETTINGS[section].get(name) === "any" ? LOOSE_TYPES[section]?.[name] : undefined;
    return { ...(loose && toSetting(loose)), ...knownValues(section, name, place) };
  });
}

export const LITELLM_GUIDE: Guide = {
  isConfig: (part) =>
    (part.kind === "key" && part.text === "proxy_config") ||
    hasKey(part, "model_list", "litellm_settings", "general_settings", "router_settings") ||
    (hasKey(part, "guardrails") && partsAt(part, "guardrails", "guardrail_name").length > 0),
  settingsAt,
};
