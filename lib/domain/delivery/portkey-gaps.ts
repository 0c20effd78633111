import type { NativeConfig } from "@/lib/domain/formats/native-schema";
import { ANY_GATEWAY_SECRETS } from "@/lib/domain/secrets/gateway-rules";
import { referenceTest } from "@/lib/domain/secrets/references";
import { patternGuardrails, portkeyConfig, type Patterns } from "./portkey-config";
import { whyUnusable } from "./portkey-routes";

export type Gap = { path: string; message: string };

/** Node takes 16 KiB for all of a request's headers. The margin is for the others, and for keys longer than their markers. */
const HEADER_BUDGET = 14_000;

const isReference = referenceTest(ANY_GATEWAY_SECRETS.references);

/** Every setting of a sealed native config that its Portkey rendering enforces in part, or not at all. */
export function portkeyGaps(config: NativeConfig, patterns: Patterns): Gap[] {
  const { providers = [], security_guardrails: guardrails, limits, api_key_settings: callers, jwt_auth: jwt } = config;
  const builtIn = (guardrails?.categories ?? {}) as Record<string, { enabled?: boolean }>;
  const gaps: Gap[] = [];
  const add = (path: string, message: string): number => gaps.push({ path, message });

  for (const provider of providers) {
    const path = `providers[${provider.label}]`;
    const reason = whyUnusable(provider);
    if (reason) add(path, `Left out, because ${reason}.`);
    if (isReference(provider.api_key ?? ""))
      add(`${path}.api_key`, "Sent as it is written: Portkey resolves no references.");
  }
  for (const [name, { enabled }] of Object.entries(builtIn))
    if (enabled !== false)
      add(
        `security_guardrails.categories.${name}`,
        "Not enforced: it needs a detector, and only patterns are rendered.",
      );
  for (const { definition, action, scope } of patternGuardrails(config)) {
    const path = `custom_categories[${definition}]`;
    if (scope !== "response") add(path, "Only a request's last message is checked.");
    if (scope !== "request") add(path, "Streamed responses are not checked.");
    if (action === "partial_redact") add(`${path}.action`, "The whole match is redacted, not a part of it.");
  }
  if (limits?.requests_per_minute)
    add("limits.requests_per_minute", "Not enforced: Portkey's open gateway limits no rate.");
  if (limits?.max_tokens_per_request)
    add("limits.max_tokens_per_request", "Not enforced: a request's tokens are not capped.");
  for (const [name, value] of Object.entries(callers ?? {}))
    if (Array.isArray(value) ? value.length : value)
      add(`api_key_settings.${name}`, "Not enforced: callers are not checked.");
  if (jwt?.enabled) add("jwt_auth", "Not enforced: callers' tokens are not checked.");
  if (config.prompt_store?.length) add("prompt_store", "Not rendered: prompts are not served.");
  if (portkeyConfig(config, patterns).length > HEADER_BUDGET)
    add("providers", "The rendering is near or over 16 KB, beyond which Portkey refuses the header.");
  return gaps;
}
