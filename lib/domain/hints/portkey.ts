import { camelCase } from "@/lib/domain/findings/portkey/reading";
import { MODES, VALIDATED } from "@/lib/domain/findings/portkey/types";
import { CHECK_IDS, PARAMETERS, PLUGINS, PROVIDERS, SETTINGS } from "@/lib/domain/findings/portkey/vocabulary";
import { sameForEach, toSettings, type Guide, type Place, type Setting, type Settings } from "./guide";
import { hasKey, valuesAt } from "./outline";
import explanations from "./portkey-explanations.json" with { type: "json" };

type Types = Record<string, string>;

const EXPLANATIONS: Partial<Record<string, Record<string, string>>> = explanations;
const GUARDRAIL: Types = {
  id: "string",
  deny: "boolean",
  async: "boolean",
  sequential: "boolean",
  on_fail: "map",
  on_success: "map",
};
const SERVER_FILE: Types = {
  plugins_enabled: "string[]",
  credentials: "map",
  integrations: "map[]",
  admin_token: "string",
};

/** What the gateway's validator leaves out is text, apart from the few that are named here. */
const TYPES: Partial<Record<string, Types>> = {
  ...VALIDATED,
  "": {
    ...Object.fromEntries(
      SETTINGS.map((name) => [name, /guardrails$|mutators$|^drop_params$/.test(name) ? "list" : "string"]),
    ),
    ...Object.fromEntries(
      ["override_params", "default_params", "metadata", "cb_config", "model_pricing_config"].map((name) => [
        name,
        "map",
      ]),
    ),
    index: "integer",
    original_index: "integer",
    passthrough: "boolean",
    transform_to_form_data: "boolean",
    ...VALIDATED[""],
  },
  conditions: { query: "map", then: "string" },
  override_params: {
    model: "string",
    temperature: "number",
    top_p: "number",
    max_tokens: "integer",
    max_completion_tokens: "integer",
    stop: "string|list",
    seed: "integer",
  },
  hook: { ...GUARDRAIL, type: "guardrail|mutator", checks: "map[]" },
  checks: { id: "string", parameters: "map", is_enabled: "boolean" },
  integrations: { provider: "string", slug: "string", credentials: "map", rate_limits: "map[]", models: "map[]" },
};

function knownValues(section: string, name: string, { holder }: Place): Partial<Setting> | undefined {
  if (name === "provider") return { examples: () => PROVIDERS };
  if (name === "plugins_enabled") return { examples: () => PLUGINS };
  if (name === "mode" && (section === "strategy" || section === "cache")) return { choices: MODES[section] };
  if (section === "checks" && name === "id") return { examples: () => CHECK_IDS };
  if (name !== "then" && name !== "default") return undefined;
  const strategy = name === "then" ? holder.parent?.parent : holder;
  return { examples: () => valuesAt(strategy?.parent, "targets", "name") };
}

function settingsAt(place: Place): Settings | undefined {
  const { config, holder } = place;
  const section = (name: string, types = TYPES[name]): Settings | undefined =>
    types &&
    toSettings(
      Object.entries(types).map(([key, type]) => [key, type.replace("!", "")]),
      EXPLANATIONS[name],
      (key) => knownValues(name, key, place),
    );
  const parameters = (id = ""): Settings | undefined => {
    const known = PARAMETERS.get(id) ?? PARAMETERS.get(`default.${id}`);
    return known && toSettings(known, EXPLANATIONS.parameters);
  };
  // A target is a config of its own, to any depth, and Portkey reads a key in camel case too.
  const [outer = "", ...inner] = place.path.slice(place.path.lastIndexOf("targets") + 1);
  const name = SETTINGS.find((setting) => camelCase(setting) === outer) ?? outer;
  if (name === "" && holder === config && hasKey(config, ...Object.keys(SERVER_FILE)))
    return section("server", { ...SERVER_FILE, cache: "boolean" });
  if (/_(?:guardrails|mutators)$/.test(name)) {
    if (inner.length > 0) return inner.length === 1 ? parameters(inner[0]) : undefined;
    const checks = sameForEach(CHECK_IDS, {
      type: "map",
      explanation: "A check of this guardrail, with its parameters.",
    });
    return new Map([...checks, ...(section("hook", GUARDRAIL) ?? [])]);
  }
  const path = [name.endsWith("_hooks") ? "hook" : name, ...inner].join(".");
  if (path === "hook.checks.parameters") return parameters(valuesAt(holder.parent, "id")[0]);
  if (path === "hook.checks" || path === "strategy.conditions") return section(inner.join(""));
  return Object.hasOwn(TYPES, path) ? section(path) : undefined;
}

export const PORTKEY_GUIDE: Guide = {
  isConfig: (part) =>
    (hasKey(part, "strategy") && (hasKey(part, "targets") || valuesAt(part, "strategy", "mode").length > 0)) ||
    hasKey(part, "input_guardrails", "output_guardrails", "before_request_hooks", "after_request_hooks"),
  settingsAt,
};
