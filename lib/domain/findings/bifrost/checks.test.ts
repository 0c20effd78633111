import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findFindings } from "@/lib/domain/findings/find-findings";
import { brief, findingsIn } from "@/lib/domain/findings/testing/findings";
import { FORMATS } from "@/lib/domain/formats/formats";
import { read, SEEDED } from "@/lib/domain/testing/configs";
import { SECTIONS } from "./vocabulary";

const key = (more = {}) => ({ name: "a", value: "env.KEY", weight: 1, ...more });
const provider = (more = {}, name = "openai") => ({ providers: { [name]: { keys: [key()], ...more } } });
const withKeys = (...keys) => provider({ keys });
const network = (settings) => provider({ network_config: settings });
const custom = (base) => provider({ custom_provider_config: { base_provider_type: base } }, "ours");
const governed = (governance, more = {}) => ({ ...provider(), governance, ...more });
const budget = (more = {}) => ({ id: "monthly", max_limit: 10, reset_duration: "1M", ...more });
const virtualKey = (more = {}) => ({ id: "vk", name: "vk", ...more });
const budgeted = (more) => governed({ budgets: [budget(more)], virtual_keys: [virtualKey({ budget_id: "monthly" })] });
const limited = (more) => governed({ rate_limits: [{ id: "rl", ...more }], teams: [{ id: "t", rate_limit_id: "rl" }] });
const granted = (grant, more) => governed({ virtual_keys: [virtualKey({ provider_configs: [grant] })] }, more);
const routed = (more) => governed({ routing_rules: [{ id: "r", targets: [{ weight: 1 }], ...more }] });
const plugin = (name, config, more = {}) => ({ plugins: [{ name, enabled: true, config, ...more }] });
const mcp = (more) => ({
  mcp: {
    client_configs: [{ name: "files", connection_type: "http", connection_string: "https://mcp.example.com", ...more }],
  },
});
const guarded = (pattern, rule = {}, more = {}) => ({
  guardrails_config: {
    guardrail_providers: [
      { id: 1, provider_name: "regex", enabled: true, config: { patterns: [{ pattern }] }, ...more },
    ],
    guardrail_rules: [
      { id: 9, enabled: true, cel_expression: "true", apply_to: "input", provider_config_ids: [1], ...rule },
    ],
  },
});
const NO_STORE = { config_store: { enabled: false } };
const AUTH = { is_enabled: true, admin_username: "env.USER", admin_password: "env.PASSWORD" };
const POSTGRES = { host: "db", port: 5432, user: "u", password: "env.PASSWORD", db_name: "b", ssl_mode: "require" };
const OTEL = { collector_url: "https://otel.example.com/v1/traces", protocol: "http", trace_type: "genai_extension" };

describe("findings in a Bifrost config", () => {
  it.each([
    [
      "error misspelt_key governence",
      { ...provider(), governence: { budgets: [] } },
      "`governence` is not read, so Bifrost will start without what it holds. Did you mean `governance`?",
    ],
    ["warning misspelt_key client.enforceAuthOnInference", { client: { enforceAuthOnInference: true } }],
    [
      "warning misspelt_key providers.openai.network_config.retry_backoff_max_ms",
      network({ retry_backoff_max_ms: 500 }),
    ],
    [
      "warning misspelt_key governance.virtual_keys[vk].enabled",
      governed({ virtual_keys: [virtualKey({ enabled: false })] }),
    ],
    [
      "warning misplaced_key providers.openai.max_retries",
      provider({ max_retries: 2 }),
      "`max_retries` is not read in `providers.<name>`, so it has no effect. It belongs in `providers.<name>.network_config`.",
    ],
    ["error misplaced_key virtual_keys", { ...provider(), virtual_keys: [virtualKey()] }],
    ["error misplaced_key client.plugins", { client: plugin("otel", OTEL) }],
    [
      "error wrong_type providers.openai.network_config.max_retries",
      network({ max_retries: "3" }),
      "`max_retries` must be a whole number, or Bifrost will not start. Remove the quotes.",
    ],
    ["error wrong_type client.initial_pool_size", { client: { initial_pool_size: 1.5 } }],
    ["error wrong_type client.allowed_origins", { client: { allowed_origins: "*" } }],
    ["warning wrong_type plugins[otel].config.insecure", plugin("otel", { ...OTEL, insecure: "no" })],
    [
      "error unknown_value providers.opnai",
      provider({}, "opnai"),
      "Bifrost has no provider called `opnai`, so requests to it will fail. Did you mean `openai`?",
    ],
    ["warning unknown_value providers.acme", provider({}, "acme")],
    ["error unknown_value providers.ours.custom_provider_config.base_provider_type", custom("open-ai")],
    ["error unknown_value logs_store.type", { logs_store: { enabled: true, type: "postgresql", config: POSTGRES } }],
    ["warning unknown_value source_of_truth", { client: {}, source_of_truth: "file" }],
    ["error unknown_value plugins[otell].name", plugin("otell", OTEL)],
    ["error unknown_value governance.budgets[monthly].reset_duration", budgeted({ reset_duration: "monthly" })],
    [
      "error unknown_value governance.rate_limits[rl].token_max_limit",
      limited({ token_max_limit: 0, token_reset_duration: "1m" }),
    ],
    ["error unknown_value mcp.client_configs[my-files].name", mcp({ name: "my-files" })],
    ['warning unknown_value guardrails_config.guardrail_rules["9"].apply_to', guarded("a", { apply_to: "inputs" })],
    [
      "error missing_field providers.openai.keys[a]",
      withKeys(key({ value: undefined })),
      "Bifrost will never use the key `a`, because it has no `value`. Give it one, such as `env.NAME`.",
    ],
    ["error missing_field providers.azure.keys[a]", provider({}, "azure")],
    ["warning missing_field providers.openai", withKeys()],
    ["warning missing_field providers.ollama", provider({}, "ollama")],
    ["warning missing_field providers.openai.keys[a].models", { ...withKeys(key({ models: [] })), version: 2 }],
    ["error missing_field governance.budgets[monthly]", budgeted({ max_limit: undefined })],
    ["error missing_field governance.rate_limits[rl]", limited({ request_max_limit: 5 })],
    ["error missing_field governance.virtual_keys[b]", governed({ virtual_keys: [{ id: "a" }, { id: "b" }] })],
    ["error missing_field governance.routing_rules[r]", routed({ scope: "team" })],
    ["warning missing_field governance.routing_rules[r]", routed({ targets: undefined, provider: "openai" })],
    [
      "error missing_field config_store.config",
      { config_store: { enabled: true, type: "postgres", config: { ...POSTGRES, host: undefined } } },
    ],
    ["error missing_field plugins[semantic_cache]", plugin("semantic_cache", { dimension: 1 })],
    ["warning missing_field plugins[otel]", plugin("otel", OTEL, { enabled: undefined })],
    ["error missing_field mcp.client_configs[files]", mcp({ connection_type: "stdio" })],
    [
      "warning dangling_name governance.virtual_keys[vk].budget_id",
      governed({
        budgets: [budget({ team_id: "t" })],
        teams: [{ id: "t" }],
        virtual_keys: [virtualKey({ budget_id: "montly" })],
      }),
      "This file has no budget `montly`, so Bifrost cannot apply it unless its database has one. Did you mean `monthly`?",
    ],
    [
      "error dangling_name governance.virtual_keys[vk].team_id",
      governed({ virtual_keys: [virtualKey({ team_id: "t" })] }, NO_STORE),
    ],
    [
      "error dangling_name governance.virtual_keys[vk].team_id",
      governed(
        { teams: [], virtual_keys: [virtualKey({ team_id: "t" })] },
        { source_of_truth: "config.json", version: 1 },
      ),
    ],
    ["warning dangling_name governance.virtual_keys[vk].provider_configs[0].provider", granted({ provider: "groq" })],
    [
      "warning dangling_name governance.virtual_keys[vk].provider_configs[0].key_ids[0]",
      granted({ provider: "openai", key_ids: ["b"] }),
    ],
    ["warning dangling_name governance.routing_rules[r].fallbacks[0]", routed({ fallbacks: ["groq/llama"] })],
    [
      'warning dangling_name guardrails_config.guardrail_rules["9"].provider_config_ids[0]',
      guarded("a", { provider_config_ids: [2] }),
    ],
    [
      "error duplicate_name providers.groq.keys[a].name",
      { providers: { openai: { keys: [key()] }, groq: { keys: [key()] } } },
      "Two keys have the name `a`, so Bifrost's database will hold only one of them. Give each its own, across all providers.",
    ],
    ["error duplicate_name governance.teams[t#2].id", governed({ teams: [{ id: "t" }, { id: "t" }] })],
    [
      "error invalid_address providers.openai.network_config.base_url",
      network({ base_url: "llm.example.com" }),
      "`base_url` does not start with http:// or https://, so requests to `openai` will fail. Write a whole URL.",
    ],
    [
      "warning invalid_address providers.openai.network_config.base_url",
      network({ base_url: "https://llm.example.com/v1" }),
    ],
    [
      "error invalid_address plugins[otel].config.collector_url",
      plugin("otel", { ...OTEL, collector_url: "otel:4318" }),
    ],
    [
      'error invalid_pattern guardrails_config.guardrail_providers["1"].config.patterns[0].pattern',
      guarded("a(?=b)"),
      "Bifrost cannot compile this pattern, so it will match nothing: it has a lookahead or lookbehind. Write it in Go's RE2 syntax.",
    ],
    ["error invalid_pattern providers.openai.keys[a].models[0]", withKeys(key({ models: ["regex:gpt-(4"] }))],
    ...["model = 'a'", "(model == 'a'", "model == 'a", "a == 1 and b == 2", "a &&"].map((cel_expression) => [
      "error invalid_pattern governance.routing_rules[r].cel_expression",
      routed({ cel_expression }),
    ]),
    [
      "warning invalid_weight providers.openai.keys[b]",
      withKeys(key(), key({ name: "b", weight: undefined })),
      "Bifrost counts the weight of the key `b` as 0, so the provider's other keys will get all the traffic. Give it a `weight` of at least 0.01.",
    ],
    ["warning invalid_weight providers.openai.keys[a].weight", withKeys(key({ weight: -1 }))],
    [
      "warning invalid_weight governance.routing_rules[r].targets",
      routed({ targets: [{ weight: 0.7 }, { weight: 0.7 }] }),
    ],
    [
      "error foreign_reference providers.openai.keys[a].value",
      withKeys(key({ value: "os.environ/KEY" })),
      "Bifrost will take this reference for the value itself. Write `env.KEY`.",
    ],
    ["warning foreign_reference providers.openai.keys[a].value", withKeys(key({ value: "${KEY}" }))],
    [
      "error foreign_reference plugins[otel].config.headers.Authorization",
      plugin("otel", { ...OTEL, headers: { Authorization: "Bearer env.TOKEN" } }),
    ],
    [
      "error no_effect auth_config.is_enabled",
      { ...NO_STORE, auth_config: AUTH },
      "Bifrost skips sign-in when its config store is off, so the dashboard and the management API will be open to anyone who can reach them. Set `config_store.enabled` to `true`.",
    ],
    ["warning no_effect governance.budgets", { ...budgeted(), ...NO_STORE }],
    ["warning no_effect governance.budgets[monthly]", governed({ budgets: [budget()] })],
    ["warning no_effect plugins[governance].config.is_vk_mandatory", plugin("governance", { is_vk_mandatory: true })],
    [
      'warning no_effect guardrails_config.guardrail_rules["9"].provider_config_ids',
      guarded("a", {}, { enabled: false }),
    ],
    [
      "warning open_proxy auth_config",
      { auth_config: { ...AUTH, is_enabled: undefined } },
      'Sign-in is off unless it says `"is_enabled": true`, so the dashboard and the management API will be open to anyone who can reach them. Add that.',
    ],
  ])("%s", (expected, config, message = expect.any(String)) => {
    const findings = findingsIn("bifrost", { client: {}, ...config });
    expect(findings.map(brief)).toEqual([expected]);
    expect(findings[0].message).toEqual(message);
  });

  it.each([
    [
      "keys of newer releases",
      { ...withKeys(key({ models: ["*"], aliases: {} })), version: 2, source_of_truth: "split" },
    ],
    ["a key that is like no other", { client: { hold_music: true }, "//": "a note" }],
    ["another case, which Go ignores", { client: { Enable_Logging: true }, Providers: provider().providers }],
    ["a newer provider", provider({}, "deepseek")],
    ["a provider of one's own", custom("openai")],
    ["a sealed key", withKeys(key({ value: "sk-proj-Zq8vN2xLr5TtY7uWb3KdHs9A" }))],
    ["an empty list of models, which older releases read as all", withKeys(key({ models: [] }))],
    ["a key in reserve", withKeys(key(), key({ name: "b", weight: 0 }))],
    ["a key without weight for other models", withKeys(key(), key({ name: "b", weight: undefined, models: ["o3"] }))],
    ["a port as a number", { config_store: { enabled: true, type: "postgres", config: POSTGRES } }],
    ["a store that is off", { logs_store: { enabled: false, type: "none" } }],
    ["sign-in with the default store", { auth_config: AUTH }],
    ["a compound duration", budgeted({ reset_duration: "1h30m" })],
    ["one virtual key without a name", governed({ virtual_keys: [{ id: "vk" }] })],
    ["thirds", routed({ targets: [{ weight: 0.33 }, { weight: 0.33 }, { weight: 0.33 }] })],
    ["operators in quotes", routed({ cel_expression: `headers["a = (b"] == 'c and d' || !(x >= 1)` })],
    ["Go's own pattern syntax", guarded("(?i)(?P<word>\\$SECRET)")],
    ["a gRPC collector without a scheme", plugin("otel", { ...OTEL, protocol: "grpc", collector_url: "otel:4317" })],
    ["a plugin from a file", plugin("ours", { enabeld: 1 }, { path: "/plugins/ours.so" })],
    [
      "a variable for a shell",
      mcp({ connection_type: "stdio", stdio_config: { command: "sh", args: ["-c", "$RUN"] } }),
    ],
  ])("says nothing about %s", (_, config) => {
    expect(findingsIn("bifrost", { client: {}, ...config })).toEqual([]);
  });

  it("copes with any shape", () => {
    const leaf = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom("regex", "otel", "http", "constructor", true));
    const shaped = (path) => {
      const fields = [...(SECTIONS.get(path) ?? [])].map(([name, type]) => {
        const inner = type.startsWith("map") ? shaped(path ? `${path}.${name}` : name) : leaf;
        const many = type.endsWith("[]") ? fc.array(inner, { maxLength: 2 }) : inner;
        const named = fc.dictionary(fc.constantFrom("azure", "ollama", "__proto__"), inner, { maxKeys: 2 });
        return [name, fc.oneof({ arbitrary: type.endsWith("{}") ? named : many, weight: 4 }, leaf)];
      });
      return fields.length > 0 ? fc.record(Object.fromEntries(fields), { requiredKeys: [] }) : leaf;
    };
    fc.assert(
      fc.property(shaped(""), (config) => {
        findFindings(undefined, read(JSON.stringify(config), "bifrost"), FORMATS.bifrost);
      }),
      SEEDED,
    );
  });

  it("takes thousands of wrong names in its stride", () => {
    const many = (make) => Array.from({ length: 4000 }, (_, index) => make(index));
    const config = governed({
      teams: many((n) => ({ id: `team-${n}` })),
      virtual_keys: many((n) => ({ id: `vk-${n}`, name: `vk-${n}`, team_id: `squad-${n}` })),
    });
    expect(findFindings(undefined, read(JSON.stringify(config), "bifrost"), FORMATS.bifrost)).toHaveLength(100);
  });
});
