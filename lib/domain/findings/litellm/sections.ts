import type { Field } from "@/lib/domain/document/field";
import type { SectionName } from "./vocabulary";

export const WILL_NOT_START = "LiteLLM will not start";
/** Older releases do the first, and newer ones the second. */
export const LOSES_GUARDRAIL = "LiteLLM will not start, or will skip this guardrail";
export const DROPS_MODEL = "LiteLLM will drop this model";

/** One kind of mapping in a LiteLLM config. */
export type Section = {
  name: SectionName;
  /** What a message calls it. */
  label: string;
  find: (config: Field) => (Field | undefined)[];
  /** LiteLLM does not start without these. */
  required?: string[];
  /** What LiteLLM does about a wrong type. Without it, the value is not checked until it is used. */
  onWrongType?: string;
  /** The sections whose keys end up in this one by a slip of indentation or memory, each with the way to it. */
  neighbours?: Neighbours;
};
type Neighbours = Partial<Record<SectionName, (from: Field, config: Field) => Field | undefined>>;

const TOP: Neighbours = { top: (_from, config) => config };
const SETTINGS_SECTIONS: Neighbours = {
  ...TOP,
  general_settings: (_from, config) => config.get("general_settings"),
  litellm_settings: (_from, config) => config.get("litellm_settings"),
  router_settings: (_from, config) => config.get("router_settings"),
};

const settings = (name: SectionName): Section => ({
  name,
  label: `\`${name}\``,
  find: (config) => [config.get(name)],
  neighbours: SETTINGS_SECTIONS,
});

const inEach =
  (list: string, ...names: string[]) =>
  (config: Field): (Field | undefined)[] =>
    config.list(list).map((item) => item.get(...names));

const contentFilters = (config: Field): Field[] =>
  config.list("guardrails").filter((one) => one.get("litellm_params", "guardrail")?.text === "litellm_content_filter");

export const SECTIONS: Section[] = [
  { name: "top", label: "the top level", find: (config) => [config], neighbours: SETTINGS_SECTIONS },
  settings("general_settings"),
  settings("litellm_settings"),
  settings("router_settings"),
  { name: "cache_params", label: "`cache_params`", find: (config) => [config.get("litellm_settings", "cache_params")] },
  {
    name: "retry_policy",
    label: "`retry_policy`",
    find: (config) => [config.get("router_settings", "retry_policy")],
    onWrongType: WILL_NOT_START,
  },
  {
    name: "deployment",
    label: "the model, beside `litellm_params`",
    find: (config) => config.list("model_list"),
    required: ["model_name", "litellm_params"],
    onWrongType: `${WILL_NOT_START}, or will drop this model`,
    neighbours: {
      deployment_params: (model) => model.get("litellm_params"),
      model_info: (model) => model.get("model_info"),
      ...TOP,
    },
  },
  {
    name: "deployment_params",
    label: "`litellm_params`",
    find: inEach("model_list", "litellm_params"),
    required: ["model"],
    onWrongType: DROPS_MODEL,
    neighbours: { deployment: (params) => params.parent, model_info: (params) => params.parent?.get("model_info") },
  },
  {
    name: "model_info",
    label: "`model_info`",
    find: inEach("model_list", "model_info"),
    onWrongType: DROPS_MODEL,
  },
  {
    name: "credential",
    label: "the credential",
    find: (config) => config.list("credential_list"),
    required: ["credential_name", "credential_values", "credential_info"],
    onWrongType: WILL_NOT_START,
  },
  {
    name: "guardrail",
    label: "the guardrail, beside `litellm_params`",
    find: (config) => config.list("guardrails"),
    required: ["guardrail_name", "litellm_params"],
    neighbours: { guardrail_params: (guardrail) => guardrail.get("litellm_params"), ...TOP },
  },
  {
    name: "guardrail_params",
    label: "`litellm_params`",
    find: inEach("guardrails", "litellm_params"),
    required: ["guardrail", "mode"],
    onWrongType: LOSES_GUARDRAIL,
    neighbours: { guardrail: (params) => params.parent },
  },
  {
    name: "blocked_word",
    label: "the blocked word",
    find: (config) => contentFilters(config).flatMap((filter) => filter.list("litellm_params", "blocked_words")),
    required: ["keyword", "action"],
    onWrongType: LOSES_GUARDRAIL,
  },
  {
    name: "filter_pattern",
    label: "the pattern",
    find: (config) => contentFilters(config).flatMap((filter) => filter.list("litellm_params", "patterns")),
    required: ["pattern_type", "action"],
    onWrongType: LOSES_GUARDRAIL,
  },
  { name: "policy", label: "the policy", find: (config) => config.get("policies")?.fields ?? [] },
  {
    name: "policy_guardrails",
    label: "the policy's `guardrails`",
    find: (config) => config.get("policies")?.fields.map((policy) => policy.get("guardrails")) ?? [],
  },
  { name: "policy_attachment", label: "the attachment", find: (config) => config.list("policy_attachments") },
  {
    name: "pass_through_endpoint",
    label: "the endpoint",
    find: (config) => config.list("general_settings", "pass_through_endpoints"),
    required: ["path"],
  },
  { name: "mcp_server", label: "the MCP server", find: (config) => config.get("mcp_servers")?.fields ?? [] },
];

/** Every section of a config with its kind, whether or not it is a mapping as it should be. */
export function* sectionsIn(config: Field): Generator<{ section: Section; mapping: Field }, void> {
  for (const section of SECTIONS) for (const mapping of section.find(config)) if (mapping) yield { section, mapping };
}
