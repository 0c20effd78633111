import type { Field } from "@/lib/domain/document/field";
import { aliasesIn } from "@/lib/domain/findings/litellm/names";
import { ADD_MODEL, type ChangeForm, type Input, type Objection, type Plan, type Sheet } from "@/lib/domain/forms/form";
import { append, type Value } from "@/lib/domain/in-place/change";
import { describeDeployment } from "@/lib/domain/overview/litellm";
import { joinParts } from "@/lib/domain/overview/overview";
import { listDeployments } from "./deployments";

/** The settings that say where a provider is and how to sign in. The others belong to the model. */
const CONNECTION =
  /^(?:api_(?:key|base|version)|base_url|organization|custom_llm_provider|litellm_credential_name|(?:extra_)?headers|ssl_verify|(?:tenant|client|project|space|account)_id|client_secret|region_name|token|(?:azure|aws|vertex|watsonx|oci)_\w+)$/;
/** These serve no model under another provider's name. */
const VENDORS = [
  "openai",
  "anthropic",
  "azure",
  "bedrock",
  "vertex_ai",
  "gemini",
  "mistral",
  "xai",
  "deepseek",
  "cohere",
];
/** Without a prefix, only these names tell their provider for certain. */
const WELL_KNOWN = /^(?:gpt-|o\d|claude|text-embedding-(?:3|ada)|dall-e|whisper|tts-)/;

const NAME: Input = {
  name: "name",
  label: "Model name",
  hint: "What callers will ask for. Deployments with the same name share its traffic.",
  isRequired: true,
};
const UPSTREAM = { name: "model", label: "Model at the provider", isRequired: true };

function addDeployment(config: Field, name: string, params: Value): Plan | Objection {
  if (aliasesIn(config).some((alias) => alias.name === name))
    return { objection: "This name is an alias of another model, so no call would reach the new one.", input: "name" };
  return {
    changes: [append(config, ["model_list"], { model_name: name, litellm_params: params })],
    summary: `Add the model ${name}`,
  };
}

/** The provider and address are copied with the key, so that the key goes to no new host. */
function copySheet(config: Field, source: Field): Sheet {
  const { provider, model: example = "", host, credential } = describeDeployment(source);
  const params = source.get("litellm_params");
  const copied = (params?.fields ?? []).filter(
    (field) => field.name !== "model" && field.type !== "null" && (CONNECTION.test(field.name ?? "") || field.isSealed),
  );
  const written = params?.get("model")?.text ?? "";
  const isPrefixed =
    written.startsWith(`${provider}/`) || (WELL_KNOWN.test(written) && !params?.get("custom_llm_provider"));
  const prefix = provider && isPrefixed ? `${provider}/` : "";
  const servesOthers = !VENDORS.includes(provider ?? "") || (provider === "openai" && host !== "api.openai.com");
  const address = params?.get("api_base")?.text ?? "";
  return {
    inputs: [NAME, { ...UPSTREAM, hint: `As ${provider ?? "the provider"} calls it, like ${example}.` }],
    notes: [
      `Calls will go to ${joinParts([provider ?? "the same provider", host], " at ")}${credential ? `, with the ${credential}` : ""}. Limits and guardrails are not copied.`,
      address.includes("/deployments/") &&
        "The copied address names one Azure deployment, so calls will go to that one whatever the model is.",
    ],
    plan({ name = "", model = "" }) {
      const named = model.includes("/") ? (model.split("/", 1)[0] ?? "") : "";
      if (
        named !== provider &&
        VENDORS.includes(named) &&
        !(prefix && servesOthers) &&
        !params?.get("custom_llm_provider")
      )
        return {
          objection: `This credential is not for ${named}. Choose one that is, or a new provider.`,
          input: "model",
        };
      const connection = Object.fromEntries(copied.map((field) => [field.name ?? "", field]));
      return addDeployment(config, name, { model: model.startsWith(prefix) ? model : prefix + model, ...connection });
    },
  };
}

function newProviderSheet(config: Field): Sheet {
  return {
    inputs: [
      NAME,
      {
        ...UPSTREAM,
        hint: "With the provider in front, like openai/gpt-4o.",
        shape: { pattern: /^[\w-]+\/./, message: "Put the provider in front, as in openai/gpt-4o." },
      },
      {
        name: "address",
        label: "Address",
        hint: "Leave it blank for the provider's usual one.",
        shape: { pattern: /^(?:https?:\/\/[^\s/]\S*|os\.environ\/\w+)$/, message: "Give an http or https address." },
      },
      { name: "key", label: "Key", hint: "Paste the secret, or name a variable as os.environ/NAME.", isSecret: true },
    ],
    plan: ({ name = "", model, address, key }) =>
      addDeployment(config, name, { model, api_base: address || undefined, api_key: key || undefined }),
  };
}

export const addModel: ChangeForm = {
  ...ADD_MODEL,
  listSubjects: (config) => [
    ...listDeployments(config, (source) => copySheet(config, source)),
    { label: "A new provider or key", open: () => newProviderSheet(config) },
  ],
};
