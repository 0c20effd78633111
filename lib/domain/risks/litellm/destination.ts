import { remembered } from "@/lib/domain/collections";
import { textAt, type Node } from "@/lib/domain/document/tree";
import type { Location } from "@/lib/domain/document/walk";
import { VENDOR_HOSTS } from "@/lib/domain/risks/addresses";
import { configRoot, fieldAt, listItems } from "@/lib/domain/risks/lookups";
import { REFERENCE, variableAt } from "./variables";

/** For these, litellm_settings.api_base wins over the vendor's variable. */
const SETTING_FIRST = ["openai", "text-completion-openai", "azure", "azure_text", "anthropic", "cohere", "cohere_chat"];
/** These sign in with a cloud's credentials, and do not read litellm_settings.api_base. */
const CLOUDS = /^(?:bedrock|sagemaker|vertex_ai)/;
/** Where a vendor's variables are not named after its prefix. */
const VARIABLE_PREFIXES = new Map(
  Object.entries({
    "text-completion-openai": "OPENAI",
    azure_text: "AZURE",
    cohere_chat: "COHERE",
    ollama_chat: "OLLAMA",
    lakera_v2: "LAKERA",
    noma_v2: "NOMA",
    aporia: "APORIO",
    crowdstrike_aidr: "CS_AIDR",
    generic_guardrail_api: "GENERIC_GUARDRAIL",
  }),
);

const variablePrefix = (vendor: string): string => VARIABLE_PREFIXES.get(vendor) ?? vendor.toUpperCase();
const firstSet = (...nodes: (Node | undefined)[]): Node | undefined => nodes.find((node) => textAt(node));
const findAddress = (params: Node | undefined): Node | undefined =>
  firstSet(fieldAt(params, "api_base"), fieldAt(params, "base_url"), fieldAt(params, "api_endpoint"));

const credentialsByName = remembered(
  (root: Node) =>
    new Map(
      listItems(fieldAt(root, "credential_list"))
        .map((item) => [textAt(item, "credential_name") ?? "", fieldAt(item, "credential_values")] as const)
        .reverse(),
    ),
);

export function findVendor(params: Node): string | undefined {
  const model = textAt(fieldAt(params, "model"));
  if (!model) return undefined;
  // Without a prefix LiteLLM infers the vendor from the model's name.
  const inferred = model.includes("/") ? model.split("/", 1)[0] : model.startsWith("claude") ? "anthropic" : "openai";
  return textAt(fieldAt(params, "custom_llm_provider")) ?? inferred;
}

function addressInVariables(root: Node, vendor: string): Node | undefined {
  const prefix = variablePrefix(vendor);
  const names = vendor === "bedrock" ? ["AWS_BEDROCK_RUNTIME_ENDPOINT"] : [`${prefix}_BASE_URL`, `${prefix}_API_BASE`];
  // Only OpenAI's two variables are read in that order.
  return firstSet(...(prefix === "OPENAI" ? names : names.reverse()).map((name) => variableAt(root, name)));
}

/** Where a vendor's key goes when nothing nearer names an address. */
function vendorAddress(root: Node, vendor: string): Node | string {
  const setting = CLOUDS.test(vendor) ? undefined : fieldAt(root, "litellm_settings", "api_base");
  const variable = addressInVariables(root, vendor);
  return (SETTING_FIRST.includes(vendor) ? firstSet(setting, variable) : firstSet(variable, setting)) ?? vendor;
}

export function litellmDestination(location: Location): Node | string | undefined {
  const { node, name = "", parent } = location;
  if (parent?.name === "pass_through_endpoints") return fieldAt(node, "target");
  if (name === "credential_values") return findAddress(node);
  if (parent?.name === "litellm_settings" || parent?.name === "environment_variables") {
    const vendor = name === "api_key" ? "openai" : /^([a-z]+)(?:_api)?_key$/.exec(name.toLowerCase())?.[1];
    const isVendor = vendor && (SETTING_FIRST.includes(vendor) || (VENDOR_HOSTS.has(vendor) && !/^lang/.test(vendor)));
    return isVendor ? vendorAddress(configRoot(location).node, vendor) : undefined;
  }
  if (name !== "litellm_params") return undefined;
  const own = findAddress(node);
  if (own) return own;
  const root = configRoot(location).node;
  const checker = textAt(fieldAt(node, "guardrail"));
  if (checker) return addressInVariables(root, checker);
  // A named credential and the router's defaults fill in what a deployment lacks.
  const credential = credentialsByName(root).get(textAt(fieldAt(node, "litellm_credential_name")) ?? "");
  const defaults = fieldAt(root, "router_settings", "default_litellm_params");
  const vendor = findVendor(node);
  return findAddress(credential) ?? findAddress(defaults) ?? (vendor && vendorAddress(root, vendor));
}

/** A deployment that names no key is given its vendor's variable, and a variable that the file sets can be named. */
export function litellmImpliedKey({ name = "", parent }: Location): string | undefined {
  if (parent?.name === "environment_variables") return /_API_KEY$/.test(name) ? REFERENCE + name : undefined;
  if (name !== "model" || parent?.name !== "litellm_params") return undefined;
  const vendor = findVendor(parent.node);
  const hasKey = ["api_key", "litellm_credential_name", "azure_ad_token", "guardrail"].some((field) =>
    fieldAt(parent.node, field),
  );
  const needsKey = vendor && (SETTING_FIRST.includes(vendor) || VENDOR_HOSTS.has(vendor));
  return needsKey && !hasKey ? `${REFERENCE}${variablePrefix(vendor)}_API_KEY` : undefined;
}
