import type { NativeConfig } from "@/lib/domain/formats/native-schema";
import { ANY_GATEWAY_SECRETS } from "@/lib/domain/secrets/gateway-rules";
import { referenceTest } from "@/lib/domain/secrets/references";
import { patternGuardrails, portkeyConfig, type Patterns } from "./portkey-config";
import { whyUnusable } from "./portkey-routes";

export type Gap = { path: string; message: string };

/** Node takes 16 KiB for all of a request's headers. The margin is for the others, and for keys longer than their markers. */
const HEADER_BUDGET = 14_000;

const isReference = referenceTest(ANY_GATEWAY_SECRETS.references);

function gapIf(condition: unknown, path: string, message: string): Gap[] {
  return condition ? [{ path, message }] : [];
}

function patternGaps(config: NativeConfig): Gap[] {
  return patternGuardrails(config).flatMap(({ definition, action, scope }) => {
    const path = `custom_categories[${definition}]`;
    return [
      ...gapIf(scope !== "response", path, "Only a request's last message is checked."),
      ...gapIf(scope !== "request", path, "Streamed responses are not checked."),
      ...gapIf(action === "partial_redact", `${path}.action`, "The whole match is redacted, not a part of it."),
    ];
  });
}

/** Every setting of a sealed native config that its Portkey rendering enforces in part, or not at all. */
export function portkeyGaps(config: NativeConfig, patterns: Patterns): Gap[] {
  const { providers = [], security_guardrails: guardrails, limits, api_key_settings: callers, jwt_auth: jwt } = config;
  const builtIn = Object.entries((guardrails?.categories ?? {}) as Record<string, { enabled?: boolean }>);
  return [
    ...providers.flatMap((provider) => [
      ...gapIf(whyUnusable(provider), `providers[${provider.label}]`, `Left out, because ${whyUnusable(provider)}.`),
      ...gapIf(
        isReference(provider.api_key ?? ""),
        `providers[${provider.label}].api_key`,
        "Sent as it is written: Portkey resolves no references.",
      ),
    ]),
    ...builtIn.flatMap(([name, { enabled }]) =>
      gapIf(
        enabled !== false,
        `security_guardrails.categories.${name}`,
        "Not enforced: it needs a detector, and only patterns are rendered.",
      ),
    ),
    ...patternGaps(config),
    ...gapIf(
      limits?.requests_per_minute,
      "limits.requests_per_minute",
      "Not enforced: Portkey's open gateway limits no rate.",
    ),
    ...gapIf(
      limits?.max_tokens_per_request,
      "limits.max_tokens_per_request",
      "Not enforced: a request's tokens are not capped.",
    ),
    ...Object.entries(callers ?? {}).flatMap(([name, value]) =>
      gapIf(
        Array.isArray(value) ? value.length : value,
        `api_key_settings.${name}`,
        "Not enforced: callers are not checked.",
      ),
    ),
    ...gapIf(jwt?.enabled, "jwt_auth", "Not enforced: callers' tokens are not checked."),
    ...gapIf(config.prompt_store?.length, "prompt_store", "Not rendered: prompts are not served."),
    ...gapIf(
      portkeyConfig(config, patterns).length > HEADER_BUDGET,
      "providers",
      "The rendering is near or over 16 KB, beyond which Portkey refuses the header.",
    ),
  ];
}
