import fc from "fast-check";
import { stringify } from "yaml";
import { describe, expect, it } from "vitest";
import { SECTIONS } from "@/lib/domain/findings/bifrost/vocabulary";
import { SETTINGS } from "@/lib/domain/findings/litellm/vocabulary";
import { FORMATS } from "@/lib/domain/formats/formats";
import bifrostExplanations from "./bifrost-explanations.json" with { type: "json" };
import { completeAt } from "./complete";
import { explainAt } from "./explain";
import { loadGuides } from "./guide";
import { indentAfter } from "./indent";
import litellmExplanations from "./litellm-explanations.json" with { type: "json" };
import litellmTypes from "./litellm-types.json" with { type: "json" };

/** `‸` marks the cursor. */
const at = async (find, format, text) =>
  find(text.replace("‸", ""), text.indexOf("‸"), await loadGuides(FORMATS[format]));
const labels = async (format, text) =>
  (await at(completeAt, format, text))?.suggestions.map(({ label }) => label) ?? [];

const MODELS = "model_list:\n- model_name: chat\n- {model_name: 'spare'}\n";
const CONFIG_MAP = "kind: ConfigMap\ndata:\n  config.yaml: |\n";
const PROVIDERS = '"providers": {"openai": {"keys": [{"models": ["gpt-4o"]}]}, "groq": {}}';

describe("completion", () => {
  it.each([
    ["litellm", "mod‸", "model_list", "model_list:\n  - ‸"],
    ["litellm", "model_list:\n  ‸", "model_name", "model_list:\n  - model_name: ‸"],
    [
      "litellm",
      "model_list:\n  - model_name: a\n    lit‸\n",
      "litellm_params",
      "model_list:\n  - model_name: a\n    litellm_params:\n      ‸\n",
    ],
    ["litellm", "router_settings:\n  time‸ot: 3 # slow", "timeout", "router_settings:\n  timeout‸: 3 # slow"],
    ["litellm", "router_settings: {rou‸}", "routing_strategy", "router_settings: {routing_strategy: ‸}"],
    ["litellm", "litellm_settings:\n  callbacks: la‸", "langfuse", "litellm_settings:\n  callbacks: [langfuse‸]"],
    [
      "litellm",
      "litellm_settings:\n  callbacks: [otel, ‸\n  cache: true",
      "langfuse",
      "litellm_settings:\n  callbacks: [otel, langfuse‸\n  cache: true",
    ],
    ["litellm", "litellm_settings:\n  drop_params: ‸", "true", "litellm_settings:\n  drop_params: true‸"],
    [
      "litellm",
      'model_list:\n- litellm_params:\n    model: "op‸"',
      "openai/",
      'model_list:\n- litellm_params:\n    model: "openai/‸"',
    ],
    ["litellm", '{"router_settings": {‸}}', "timeout", '{"router_settings": {"timeout": ‸}}'],
    [
      "litellm",
      "model_list: [{model_name: 'no'}]\nrouter_settings:\n  default_fallbacks:\n  - ‸",
      "no",
      "model_list: [{model_name: 'no'}]\nrouter_settings:\n  default_fallbacks:\n  - \"no\"‸",
    ],
    ["bifrost", '{"cli‸"}', "client", '{"client": {‸}}'],
    [
      "bifrost",
      '{\n  "client": {\n    "enable_logging": true\n    "allow‸\n',
      "allowed_origins",
      '{\n  "client": {\n    "enable_logging": true\n    "allowed_origins": [‸]\n',
    ],
    ["bifrost", '{"client": {"enable_logging": "t‸"}}', "true", '{"client": {"enable_logging": true‸}}'],
    ["portkey", '{"strategy": {"mode": ‸}}', "fallback", '{"strategy": {"mode": "fallback"‸}}'],
  ])("%s: %j takes %s", async (format, text, label, expected) => {
    const { edit, caret } = (await at(completeAt, format, text)).suggestions.find((one) => one.label === label);
    const plain = text.replace("‸", "");
    expect(
      `${plain.slice(0, edit.start)}${edit.text.slice(0, caret)}‸${edit.text.slice(caret)}${plain.slice(edit.end)}`,
    ).toBe(expected);
  });

  it.each([
    ["litellm", `${MODELS}router_settings:\n  fallbacks:\n    - ‸`, ["chat", "spare", "*"]],
    ["litellm", `${MODELS}router_settings:\n  fallbacks:\n    - chat:\n      - ‸`, ["spare"]],
    ["litellm", `litellm_settings:\n  context_window_fallbacks: [{"spare": ["‸\n${MODELS}`, ["chat"]],
    ["litellm", `${MODELS}router_settings:\n  model_group_alias:\n    old: ‸`, ["chat", "spare"]],
    ["litellm", "guardrails:\n- litellm_params:\n    mode: ‸\n    guardrail: akto", ["post_call", "pre_call"]],
    [
      "litellm",
      "credential_list:\n- credential_name: shared\nmodel_list:\n- litellm_params:\n    litellm_credential_name: ‸",
      ["shared"],
    ],
    ["litellm", "mcp_servers:\n  docs.v2:\n    transport: ‸", ["http", "sse", "stdio"]],
    [
      "bifrost",
      `{${PROVIDERS}, "governance": {"virtual_keys": [{"provider_configs": [{"provider": "‸`,
      ["openai", "groq"],
    ],
    [
      "bifrost",
      `{${PROVIDERS}, "governance": {"routing_rules": [{"fallbacks": [‸`,
      ["openai/", "openai/gpt-4o", "groq/"],
    ],
    ["bifrost", '{"governance": {"teams": [{"budget_id": ‸}], "budgets": [{"id": "monthly"}]}}', ["monthly"]],
    ["bifrost", '{"logs_store": {"config": {‸}, "type": "sqlite"}}', ["path"]],
    ["portkey", '{"strategy": {"conditions": [{"then": ‸}]}, "targets": [{"name": "eu"}]}', ["eu"]],
    ["portkey", '{"targets": [{"targets": [{"retry": {"attempts": 1, ‸', ["on_status_codes", "use_retry_after_header"]],
    ["portkey", '{"inputGuardrails": [{"default.contains": {"operator": ‸', ["any", "all", "none"]],
    ["portkey", '{"before_request_hooks": [{"checks": [{"id": "default.regexMatch", "parameters": {‸', ["rule", "not"]],
  ])("%s: %j offers exactly %j", async (format, text, expected) => {
    expect(await labels(format, text)).toEqual(expected);
  });

  it.each([
    [`${CONFIG_MAP}    ‸`, "model_list"],
    [`${CONFIG_MAP}    router_settings:\n      {{- if .Values.fast }}\n      rou‸\n  other: x`, "routing_strategy"],
    ["proxy_config:\n  gen‸", "general_settings"],
    ["a: [\n---\nlitellm:\n  proxy_config:\n    model_list:\n      - litellm_params: &shared\n          ‸", "api_base"],
    ['data:\n  config.json: |\n    {\n      "providers": {"openai": {"proxy_config": {"type": ‸', "socks5"],
    ['data:\n  portkey.json: |-\n    {"strategy": {"mode": "single"}, "targets": [{"provider": "‸', "anthropic"],
    ["bifrost:\n  providers:\n    openai:\n      keys:\n        - ‸", "weight"],
  ])("finds the config in %j", async (text, label) => {
    expect(await labels("generic", text)).toContain(label);
  });

  it.each([
    ["litellm", "router_settings:\n  # rou‸"],
    ["litellm", "router_settings:\n  timeout: 3 # ‸"],
    ["litellm", "environment_variables:\n  mod‸"],
    ["litellm", "general_settings:\n  master_key: |\n    ‸"],
    ["litellm", "model_list:\n- litellm_params:\n    model: [REDACTED:0123456789abcdef]‸"],
    ["generic", "kind: Deployment\nspec:\n  strategy:\n    ‸"],
    ["generic", `${CONFIG_MAP}    model_list: []\n  ‸`],
    ["portkey", '{"constructor": {‸'],
    ["native", '{"‸'],
  ])("%s: offers nothing in %j", async (format, text) => {
    expect(await labels(format, text)).toEqual([]);
  });

  it.each([
    ["router_settings:\n  r‸", true],
    ["router_settings:\n  routing_strategy: ‸", true],
    ["router_settings:\n  ‸", false],
    ["router_settings:\n  routing_strategy: least-busy‸", false],
    ["litellm_settings:\n  callbacks: ‸", false],
  ])("in %j, offering unasked is %s", async (text, expected) => {
    expect((await at(completeAt, "litellm", text)).isWelcome).toBe(expected);
  });

  it("stays within the cursor's line, wherever a file is cut", async () => {
    const guides = await loadGuides(FORMATS.generic);
    const config = {
      model_list: [{ model_name: "a", litellm_params: { model: "b/c" } }],
      router_settings: { fallbacks: [{ a: ["b"] }] },
    };
    const whole = fc.constantFrom(
      stringify(config),
      JSON.stringify(config),
      stringify({ data: { "c.json": JSON.stringify(config, null, 2) } }),
    );
    const noise = fc.string({ unit: fc.constantFrom(..."\"'[]{}:,-#|&* \n\\a"), maxLength: 5 });
    const property = fc.property(whole, fc.nat(300), fc.nat(30), noise, (text, cut, lost, typed) => {
      const before = text.slice(0, cut) + typed;
      const broken = before + text.slice(cut + lost);
      explainAt(broken, before.length, guides);
      const edit = completeAt(broken, before.length, guides)?.suggestions[0].edit;
      return (
        !edit ||
        (edit.start <= before.length && before.length <= edit.end && !broken.slice(edit.start, edit.end).includes("\n"))
      );
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

it.each([
  ["      timeout: 30", 6],
  ["  - model_name: chat", 4],
  ["  - chat: # why", 6],
  ["    - langfuse", 4],
  ["  litellm_params: &shared", 4],
  ["  config.yaml: |-", 4],
  ['    "keys": [', 6],
  ["  # ends with:", 2],
  ["    ", 4],
])("the line after %j starts at column %i", (line, column) => {
  expect(indentAfter(line)).toBe(column);
});

describe("explanations", () => {
  it.each([
    [
      "litellm",
      "router_settings:\n  cool‸down_time: [",
      { name: "cooldown_time", type: "a number", explanation: /seconds/ },
    ],
    ["litellm", "router_settings:\n  debug_level: IN‸FO", { name: "debug_level", choices: "DEBUG, INFO" }],
    ["litellm", "litellm_settings:\n  callbacks:\n    - ot‸el", { name: "callbacks", type: "a list" }],
    ["generic", `${CONFIG_MAP}    general_settings:\n      ‸master_key: x`, { explanation: /need no key/ }],
    ["bifrost", '{"providers": {"mine": {"keys": [{"mod‸els": []}]}}}', { type: "a list of texts" }],
    ["portkey", '{"targets": [{"request_‸timeout": 1}]}', { explanation: /milliseconds/ }],
  ])("%s: %j", async (format, text, { explanation, ...rest }) => {
    const found = await at(explainAt, format, text);
    expect(found).toMatchObject(explanation ? { ...rest, explanation: expect.stringMatching(explanation) } : rest);
  });

  it("says nothing about a key that the gateway does not read there", async () => {
    expect(await at(explainAt, "litellm", "router_settings:\n  master_‸key: x")).toBeUndefined();
  });

  it("describes only keys that the vocabularies have", () => {
    const strays = (table, sections) =>
      Object.entries(table).flatMap(([section, keys]) =>
        Object.keys(keys).filter((key) => !sections(section)?.has(key)),
      );
    const { links: _, ...bifrost } = bifrostExplanations;
    expect(strays(litellmExplanations, (name) => SETTINGS[name])).toEqual([]);
    expect(strays(litellmTypes, (name) => SETTINGS[name])).toEqual([]);
    expect(strays(bifrost, (name) => SECTIONS.get(name))).toEqual([]);
  });
});
