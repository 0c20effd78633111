import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { FORMATS } from "@/lib/domain/formats/formats";
import { openFile } from "@/lib/domain/formats/open-file";
import { configMap } from "@/lib/domain/testing/nested-configs";
import { describeContents } from "./contents";
import { findMisfit } from "@/lib/domain/formats/misfit";
import { writeSnippets } from "./snippets";

const KEY = "typed-but-not-sealed";
const URL = `https://user:${KEY}@llm.example/v1?key=${KEY}`;
const target = { provider: "openai", model: "gpt-4o", host: "llm.example" };

const CONFIGS = {
  litellm: {
    model_list: [{ model_name: "chat", litellm_params: { model: "openai/gpt-4o", api_base: URL, api_key: KEY } }],
    litellm_settings: { fallbacks: [{ chat: ["a", "b"] }], max_budget: 1500, budget_duration: "30d" },
    guardrails: [{ guardrail_name: "pii", litellm_params: { guardrail: "presidio", default_on: true } }],
  },
  bifrost: {
    providers: { openai: { network_config: { base_url: URL }, keys: [{ name: "k", value: KEY, models: ["gpt-4o"] }] } },
    governance: {
      budgets: [{ id: "b", max_limit: 1500, reset_duration: "30d" }],
      routing_rules: [{ name: "chat", fallbacks: ["a", "b"] }],
    },
    guardrails_config: { guardrail_rules: [{ name: "pii", enabled: true }] },
  },
  portkey: {
    strategy: { mode: "fallback" },
    targets: [
      { name: "chat", provider: "openai", api_key: KEY, custom_host: URL, override_params: { model: "gpt-4o" } },
      { provider: "a" },
      { provider: "b" },
    ],
    input_guardrails: [{ pii: {}, deny: true }],
  },
  native: {
    providers: [{ label: "p", type: "openai", base_url: URL, api_key: KEY, models: ["gpt-4o", "a", "b"] }],
    routing: {
      groups: [
        {
          name: "chat",
          strategy: "fallback",
          targets: ["gpt-4o", "a", "b"].map((model) => ({ provider: "p", model })),
        },
      ],
    },
    security_guardrails: { categories: { pii: { enabled: true } } },
  },
};

test.for(Object.keys(CONFIGS))("a %s config says where its models lead, and shows no key", (format) => {
  const text = JSON.stringify(CONFIGS[format], null, 2);
  const [{ overview }] = openFile(text, FORMATS[format]).configs;
  expect(overview.models[0].targets[0]).toMatchObject(target);
  expect(overview.fallbacks).toEqual([{ name: "chat", detail: "a, then b" }]);
  expect(overview.guardrails).toMatchObject([{ name: "pii", isOn: true }]);
  if (["litellm", "bifrost"].includes(format))
    expect(overview.limits).toMatchObject([{ detail: "1,500 USD every 30d" }]);
  expect(JSON.stringify(overview)).not.toContain(KEY);
  if (format !== "native") expect(openFile(configMap(text), FORMATS.generic).configs[0].overview).toEqual(overview);
});

test("any other file is described by the names in it", () => {
  const file = openFile(`services:\n  - name: chat\n    token: ${KEY}\n`, FORMATS.generic);
  expect(file.configs).toEqual([]);
  expect(describeContents(file.document, file.format)).toEqual([{ name: "services", detail: "chat" }]);
});

test("a shell reads a model's name in the example as text", () => {
  const name = `it's "$HOME" \`x\` \\`;
  const { curl } = writeSnippets({ name, targets: [] }, undefined);
  const printed = execFileSync("sh", ["-c", curl.replace("curl", String.raw`printf '%s\n'`)], { encoding: "utf8" });
  expect(JSON.parse(printed.trim().split("\n").at(-1)).model).toBe(name);
});

const MODELS = "model_list:\n  - model_name: chat\n    litellm_params: {model: openai/gpt-4o}\n";

test.for([
  ["litellm", configMap(MODELS), "generic"],
  ["litellm", '{"providers": {"openai": {"keys": []}}}', "bifrost"],
  ["litellm", "model_list: []\n", undefined],
  ["litellm", "{}\n", undefined],
  ["generic", configMap(MODELS), undefined],
])("a file that does not fit the format %s is told apart (%#)", ([format, text, better]) => {
  expect(findMisfit(openFile(text, FORMATS[format]))?.format).toBe(better);
});

test("an agentgateway file, whose format has no typical field, fits its own format", () => {
  const text = "binds: [{port: 3000, listeners: []}]\n";
  expect(findMisfit(openFile(text, FORMATS.agentgateway))).toBeUndefined();
  expect(findMisfit(openFile(text, FORMATS.litellm))?.seems).toBe("an agentgateway config");
});
