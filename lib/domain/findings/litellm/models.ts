import { trackRepeats } from "@/lib/domain/collections";
import type { Field } from "@/lib/domain/document/field";
import { error, quote, warning, type Fault, type Faults } from "@/lib/domain/findings/finding";
import { closest, closestAmong, didYouMean } from "@/lib/domain/findings/spelling";
import { DROPS_MODEL } from "./sections";
import { otherSource, plainText } from "./values";
import { CALLBACKS, modelShape, PROVIDERS, UNPREFIXED_MODELS } from "./vocabulary";

/** What other tools call a provider. */
const PROVIDER_SYNONYMS = new Map([
  ["google", "gemini"],
  ["aws", "bedrock"],
  ["aws_bedrock", "bedrock"],
  ["azure_openai", "azure"],
  ["vertex", "vertex_ai"],
  ["claude", "anthropic"],
  ["together", "together_ai"],
  ["fireworks", "fireworks_ai"],
  ["hf", "huggingface"],
]);

/** The first part of a model's id on Hugging Face is its owner, and no provider. */
const HUGGING_FACE_OWNERS = /^(?:meta-llama|mistralai|Qwen|deepseek-ai|microsoft)$/;

const family = (model: string): string => /^[a-z]+/.exec(model)?.[0] ?? "";
const FAMILIES = new Set([...UNPREFIXED_MODELS].map(family));

/** LiteLLM fetches its list of models at each start, so a later model of a known family is taken on trust. */
function unprefixedFault(
  field: Field,
  model: string,
  closestShape: (shape: string) => string | undefined,
): Fault | undefined {
  const shape = modelShape(model);
  const hasColonForSlash = PROVIDERS.has(/^([^:]*):/.exec(model)?.[1] ?? "");
  if (UNPREFIXED_MODELS.has(shape) || model === "*" || model.startsWith("ft:gpt")) return undefined;
  if (!hasColonForSlash && FAMILIES.has(family(model)) && !model.includes("*") && !closestShape(shape))
    return undefined;
  return warning(
    "unknown_value",
    field,
    `LiteLLM cannot tell the provider of ${quote(model)}, and will drop this model. Check its spelling, or write the provider first, as in ${quote(hasColonForSlash ? model.replace(":", "/") : `openai/${model}`)}.`,
  );
}

function* providerFaults(config: Field): Faults {
  const custom = config
    .list("litellm_settings", "custom_provider_map")
    .flatMap((item) => item.get("provider")?.text ?? []);
  const known = new Set([...PROVIDERS, ...custom]);
  const [closestProvider, closestShape] = [closestAmong(known), closestAmong(UNPREFIXED_MODELS)];
  for (const params of config.list("model_list").flatMap((item) => item.get("litellm_params") ?? [])) {
    const [modelField, apart] = [params.get("model"), params.get("custom_llm_provider")];
    const [field, model] = [apart ?? modelField, plainText(modelField)];
    if (!field || model === undefined) continue;
    const prefix = /^([^/]*)\//.exec(model)?.[1];
    // A prefix can also name a service that keeps prompts, and the prompt then names the model.
    if (prefix !== undefined && (CALLBACKS.has(prefix) || UNPREFIXED_MODELS.has(modelShape(model)))) continue;
    const provider = apart ? plainText(apart) : prefix;
    if (provider === undefined) {
      const fault = apart ? undefined : unprefixedFault(field, model, closestShape);
      if (fault) yield fault;
    } else if (!known.has(provider)) {
      const meant = HUGGING_FACE_OWNERS.test(provider)
        ? `hosted_vllm/${model}`
        : (PROVIDER_SYNONYMS.get(provider.toLowerCase().replaceAll("-", "_")) ?? closestProvider(provider));
      const isCertain = meant !== undefined && config.list("include").length === 0;
      const advice =
        "Unless yours is a newer release that has it, write `openai/` first for a server that speaks OpenAI's API.";
      const message = `${quote(provider)} is not a provider, so ${DROPS_MODEL}. ${didYouMean(meant, advice)}`;
      yield (isCertain ? error : warning)("unknown_value", field, message);
    } else if (model === `${provider}/`)
      yield error(
        "missing_field",
        field,
        `No model follows ${quote(model)}, so calls will fail. Add the model's name.`,
      );
  }
}

function* repeatedIds(config: Field): Faults {
  const isRepeat = trackRepeats();
  for (const id of config.list("model_list").flatMap((item) => item.get("model_info", "id") ?? [])) {
    const { text = "" } = id;
    if (isRepeat(text))
      yield warning(
        "duplicate_name",
        id,
        `Another model has the id ${quote(text)}, so LiteLLM will mix up their limits and cooldowns. Give each its own.`,
      );
  }
}

export function* checkModels(config: Field): Faults {
  yield* providerFaults(config);
  yield* repeatedIds(config);
  const list = config.written("model_list");
  const servesOthers =
    config.get("mcp_servers") ?? config.get("agent_list") ?? config.get("general_settings", "pass_through_endpoints");
  const isMisspelt = config.fields.some(({ name = "" }) => name === "models" || closest(name, ["model_list"]));
  if (!list?.items.length && !servesOthers && !isMisspelt && !otherSource(config))
    yield warning(
      "missing_field",
      list ?? config,
      "The file has no models, so every call will fail unless LiteLLM has some in a database. Add them under `model_list`.",
    );
}
