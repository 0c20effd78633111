import type { SecretRules } from "@/lib/domain/document/format";
import { patterns } from "@/lib/domain/document/path-patterns";

export const LITELLM_SECRETS: SecretRules = {
  places: [],
  freelyNamed: patterns(
    "model_group_alias.*",
    "model_alias_map.*",
    "fallbacks[*].*",
    "context_window_fallbacks[*].*",
    "content_policy_fallbacks[*].*",
    "steps[*].on_pass",
  ),
  references: [/oidc\/(?:google|circleci|circleci_v2|github|azure|file|env|env_path)\/\S*/],
};

export const BIFROST_SECRETS: SecretRules = {
  places: patterns("plugins[*].config.keys[*]"),
  freelyNamed: patterns("deployments.*", "aliases.*"),
  references: [/env\.[A-Za-z_]\w*/, /vault\.[\w./#-]+/],
};

export function combineSecretRules(all: SecretRules[]): SecretRules {
  return {
    places: all.flatMap((rules) => rules.places),
    freelyNamed: all.flatMap((rules) => rules.freelyNamed),
    references: all.flatMap((rules) => rules.references),
  };
}

/** For a text that may quote any gateway's references. */
export const ANY_GATEWAY_SECRETS = combineSecretRules([LITELLM_SECRETS, BIFROST_SECRETS]);
