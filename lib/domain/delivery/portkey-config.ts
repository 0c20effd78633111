import { asciiJson } from "@/lib/domain/ascii";
import type { NativeConfig } from "@/lib/domain/formats/native-schema";
import { portkeyRouting } from "./portkey-routes";

export const RENDERINGS = ["portkey"] as const;
export type Rendering = (typeof RENDERINGS)[number];

/** The patterns of the registry's categories, by id. */
export type Patterns = ReadonlyMap<string, string[]>;

export type PatternGuardrail = { definition: string; action: string; scope: string };

/** A selection is on unless it says otherwise, and covers both directions. */
export function patternGuardrails({
  custom_categories: selections = [],
  security_guardrails: general,
}: NativeConfig): PatternGuardrail[] {
  return selections
    .filter(({ enabled }) => enabled !== false)
    .map(({ definition, action = general?.default_action ?? "monitor", scope = "both" }) => ({
      definition,
      action,
      scope,
    }));
}

function guardrailsFor(
  direction: "request" | "response",
  config: NativeConfig,
  patterns: Patterns,
): object[] | undefined {
  const rules = patternGuardrails(config)
    .filter(({ scope }) => scope === "both" || scope === direction)
    .flatMap(({ definition, action }) => (patterns.get(definition) ?? []).map((rule) => ({ rule, action })));
  const checks = rules
    .filter(({ action }) => !action.endsWith("redact"))
    .map(({ rule, action }) => ({ "default.regexMatch": { rule, not: true }, deny: action === "block" }));
  const redactions = rules
    .filter(({ action }) => action.endsWith("redact"))
    .map(({ rule }) => ({ id: "default.regexReplace", rule: String(new RegExp(rule, "g")), redactText: "[REDACTED]" }));
  const named = Object.fromEntries(redactions.map((redaction, index) => [`redact_${index}`, redaction]));
  // Portkey runs separate guardrails at once on the same text, and would keep only the last one's redactions.
  const all = [...checks, ...(redactions.length > 0 ? [{ ...named, sequential: true }] : [])];
  return all.length > 0 ? all : undefined;
}

/** One line of ASCII, because it travels in a header. Guardrails stand at the root: on a target, a fallback would skip them. */
export function portkeyConfig(config: NativeConfig, patterns: Patterns): string {
  const seconds = config.limits?.timeout_seconds;
  return asciiJson(
    JSON.stringify({
      ...portkeyRouting(config),
      request_timeout: seconds && Math.max(1, Math.round(seconds * 1000)),
      input_guardrails: guardrailsFor("request", config, patterns),
      output_guardrails: guardrailsFor("response", config, patterns),
    }),
  );
}
