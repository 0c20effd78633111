import type { Field } from "@/lib/domain/document/field";
import { aliasesIn } from "@/lib/domain/findings/litellm/names";
import { findVendor, litellmDestination, litellmImpliedKey } from "@/lib/domain/risks/litellm/destination";
import { findLimit, groupDeployments } from "@/lib/domain/routing/litellm";
import { describeAmount, describeCredential, describeHost, describeRate, joinParts, listTexts } from "./overview";
import type { Fact, Model, Overview, Target } from "./overview";

export const KEY_FIELDS = [
  "api_key",
  "azure_ad_token",
  "client_secret",
  "aws_access_key_id",
  "aws_secret_access_key",
  "aws_session_token",
  "vertex_credentials",
];

/** Each list of fallbacks, and when LiteLLM turns to it. */
export const FALLBACK_LISTS = {
  fallbacks: "",
  context_window_fallbacks: "when the prompt is too long",
  content_policy_fallbacks: "when the provider refuses the content",
};

/** The router's list wins unless it is empty. */
export function findFallbackSection(config: Field, list: string): string {
  const isInModule =
    config.list("router_settings", list).length === 0 && config.list("litellm_settings", list).length > 0;
  return isInModule ? "litellm_settings" : "router_settings";
}

export const listFallbacks = (list: Field | undefined): string[] =>
  (list?.items ?? []).map((item) => (item.get("model") ?? item).text ?? "");

/** Each guardrail with its settings. In the older form, an item is named by its one key. */
export function listGuardrails(config: Field): { name: string; settings: Field }[] {
  const current = config.list("guardrails").flatMap((item) => {
    const [name, settings] = [item.get("guardrail_name")?.text, item.get("litellm_params")];
    return name !== undefined && settings ? [{ name, settings }] : [];
  });
  const older = config.list("litellm_settings", "guardrails").flatMap((item) => item.fields.slice(0, 1));
  return [
    ...current,
    ...older.filter(({ type }) => type === "map").map((settings) => ({ name: settings.name ?? "", settings })),
  ];
}

function nameCredential(params: Field): string | undefined {
  const [named, model] = [params.get("litellm_credential_name")?.text, params.get("model")];
  const own = KEY_FIELDS.map((name) => describeCredential(params.get(name))).find(Boolean);
  const implied = model && litellmImpliedKey(model)?.replace("os.environ/", "variable ");
  return own ?? (named ? `credential ${named}` : implied);
}

const OPENAI_NAMES =
  /^(?:ft:)?(?:gpt-|chatgpt-|o\d|codex-|dall-e|whisper-|tts-|omni-|text-(?:embedding-(?:3|ada)|moderation))/;

/** LiteLLM looks a bare name up in its own table of models, and `*` stands for every provider. */
function isVendorKnown(params: Field, model: string): boolean {
  if (model.startsWith("os.environ/")) return false;
  if (params.get("custom_llm_provider")?.text) return true;
  return model.includes("/") ? !model.startsWith("*") : model.startsWith("claude") || OPENAI_NAMES.test(model);
}

export function describeDeployment(deployment: Field): Target {
  const params = deployment.get("litellm_params");
  if (!params) return {};
  const model = params.get("model")?.text;
  const provider = model && isVendorKnown(params, model) ? findVendor(params.node) : undefined;
  const destination = litellmDestination(params);
  return {
    provider,
    model: model?.startsWith(`${provider}/`) ? model.slice(`${provider}/`.length) : model,
    host: describeHost(provider || typeof destination !== "string" ? destination : undefined),
    credential: nameCredential(params),
    limits: joinParts([
      describeAmount(findLimit(deployment, "rpm"), "requests a minute"),
      describeAmount(findLimit(deployment, "tpm"), "tokens a minute"),
      describeAmount(params.get("max_parallel_requests"), "requests at once"),
      describeRate(params.get("max_budget"), "USD", params.get("budget_duration")),
    ]),
  };
}

function describeFallbacks(config: Field): Fact[] {
  const find = (list: string): Field | undefined => config.get(findFallbackSection(config, list), list);
  const facts = Object.entries(FALLBACK_LISTS).flatMap(([list, when]) =>
    (find(list)?.items ?? [])
      .flatMap((item) => item.fields)
      .map((source) => ({ name: source.name ?? "", detail: joinParts([listFallbacks(source).join(", then "), when]) })),
  );
  const defaults = listFallbacks(find("default_fallbacks")).join(", then ");
  return defaults ? [...facts, { name: "Any other model", detail: defaults }] : facts;
}

function describeLimits(config: Field): Fact[] {
  const settings = config.get("litellm_settings");
  const whole = joinParts([
    describeRate(settings?.get("max_budget"), "USD", settings?.get("budget_duration")),
    describeAmount(config.get("general_settings", "global_max_parallel_requests"), "requests at once"),
  ]);
  const providers = (config.get("router_settings", "provider_budget_config")?.fields ?? []).map((budget) => ({
    name: `Provider ${budget.name}`,
    detail: describeRate(budget.get("budget_limit"), "USD", budget.get("time_period")) ?? "",
  }));
  return [{ name: "The whole gateway", detail: whole }, ...providers].filter(({ detail }) => detail);
}

export function litellmOverview(config: Field): Overview {
  const models = new Map<string, Model>();
  for (const [name, deployments] of groupDeployments(config)) {
    const isEmbedding = deployments.some(
      (one) =>
        one.get("model_info", "mode")?.text === "embedding" ||
        one.get("litellm_params", "model")?.text?.includes("embed"),
    );
    const guardrails = new Set(deployments.flatMap((one) => listTexts(one.get("litellm_params", "guardrails"))));
    const note = guardrails.size > 0 ? `Checked by ${[...guardrails].join(", ")}` : undefined;
    models.set(name, { name, targets: deployments.map(describeDeployment), isEmbedding, note });
  }
  for (const alias of aliasesIn(config)) {
    const [name = "", meant = ""] = [alias.name, (alias.get("model") ?? alias).text];
    // The limits are those of the model that is meant, and are shown there.
    const targets = models.get(meant)?.targets.map((target) => ({ ...target, limits: undefined })) ?? [];
    models.set(name, { ...models.get(meant), name, targets, note: `Another name for ${meant}` });
  }
  const guardrails = listGuardrails(config).map(({ name, settings }) => {
    const isOn = settings.get("default_on")?.isOn === true;
    const modes = listTexts(settings.get("mode", "default") ?? settings.get("mode"));
    return {
      name,
      isOn,
      detail: joinParts([settings.get("guardrail")?.text, ...modes, !isOn && "runs only where it is asked for"]),
    };
  });
  return {
    models: [...models.values()],
    fallbacks: describeFallbacks(config),
    limits: describeLimits(config),
    guardrails,
  };
}
