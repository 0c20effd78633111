import type { NativeConfig } from "@/lib/domain/formats/native-schema";

export type Provider = NonNullable<NativeConfig["providers"]>[number];

const PORTKEY_NAMES: Record<Provider["type"], string> = {
  openai: "openai",
  openai_compatible: "openai",
  azure_openai: "azure-openai",
  anthropic: "anthropic",
  bedrock: "bedrock",
  vertex_ai: "vertex-ai",
  gemini: "google",
};

/** Portkey refuses a whole config over one such provider, or worse, sends its key to the vendor's default host. */
export function whyUnusable({
  type,
  base_url: url,
  gcp_region: region,
  gcp_project_id: project,
  service_account_json: account,
}: Provider): string | undefined {
  if (!url && (type === "openai_compatible" || type === "azure_openai")) return "it has no base_url";
  if (url?.includes("@")) return "Portkey refuses an address with a credential in it";
  return type === "vertex_ai" && !(region && (project ?? account))
    ? "it needs gcp_region, and a project or a service account"
    : undefined;
}

function parseKeyFile(account: Provider["service_account_json"]): unknown {
  try {
    return typeof account === "string" ? JSON.parse(account) : account;
  } catch {
    return undefined;
  }
}

function toTarget(provider: Provider, model?: string): object {
  const { type, base_url: url } = provider;
  const isAzure = type === "azure_openai";
  return {
    provider: PORTKEY_NAMES[type],
    // Portkey wants the field even for a server that takes no key.
    api_key: provider.api_key ?? "",
    custom_host: url?.replace(isAzure ? /(?:\/openai)?\/*$/ : /\/*$/, isAzure ? "/openai" : ""),
    ...(isAzure && { deployment_id: model, api_version: provider.azure_api_version }),
    aws_region: provider.aws_region,
    aws_access_key_id: provider.aws_access_key,
    aws_secret_access_key: provider.aws_secret_key,
    aws_session_token: provider.aws_session_token,
    vertex_project_id: provider.gcp_project_id,
    vertex_region: provider.gcp_region,
    vertex_service_account_json: parseKeyFile(provider.service_account_json),
    override_params: model && { model },
  };
}

/** `models` are the names that lead to a route, in a request's `model`. */
type Route = { name: string; models: string[]; target: object; isDefault: boolean };

function listRoutes({ providers = [], routing }: NativeConfig): Route[] {
  const usable = new Map(
    providers.filter((provider) => !whyUnusable(provider)).map((provider) => [provider.label, provider]),
  );
  const groups = routing?.groups ?? [];
  const taken = new Set(groups.map(({ name }) => name));
  const claim = (models: string[] = []): string[] => models.filter((model) => !taken.has(model) && taken.add(model));

  const groupRoutes = groups.flatMap(({ name, strategy, targets }): Route[] => {
    const rendered = targets.flatMap(({ provider: label, model, weight = 0 }) => {
      const provider = usable.get(label);
      return provider ? [{ ...toTarget(provider, model), ...(strategy === "weighted" && { weight }) }] : [];
    });
    if (rendered.length === 0) return [];
    // A model of a group leads to the group, so that naming it cannot get round the weights or the fallback.
    const models = [name, ...claim(targets.map(({ model }) => model))];
    const mode = strategy === "weighted" ? "loadbalance" : "fallback";
    return [{ name: `group:${name}`, models, target: { strategy: { mode }, targets: rendered }, isDefault: true }];
  });
  const providerRoutes = [...usable.values()].flatMap((provider): Route[] => {
    const [name, models] = [`provider:${provider.label}`, claim(provider.models)];
    // Azure has the deployment in the address, so each needs a target of its own.
    if (provider.type === "azure_openai")
      return models.map((model) => ({
        name: `${name}:${model}`,
        models: [model],
        target: toTarget(provider, model),
        isDefault: false,
      }));
    const takesAnyModel = !provider.models?.length;
    return models.length > 0 || takesAnyModel
      ? [{ name, models, target: toTarget(provider), isDefault: takesAnyModel }]
      : [];
  });
  return [...groupRoutes, ...providerRoutes];
}

/** The part of a Portkey config that picks a provider, by the request's `model`. */
export function portkeyRouting(config: NativeConfig): object {
  const routes = listRoutes(config);
  const fallback = routes.find(({ isDefault }) => isDefault);
  if (routes.length === 0 || (routes.length === 1 && fallback)) return fallback?.target ?? {};
  const conditions = routes.map(({ name, models }) => ({ query: { "params.model": { $in: models } }, then: name }));
  return {
    strategy: { mode: "conditional", conditions, default: fallback?.name },
    targets: routes.map(({ name, target }) => ({ name, ...target })),
  };
}
