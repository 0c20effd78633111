import { expect, test } from "vitest";
import { compareWithFile } from "./compare";
import { readExpected } from "./read-file";

const FILE = `model_list:
  - { model_name: chat, litellm_params: { model: openai/a, api_key: sample-provider-key } }
  - { model_name: chat, litellm_params: { model: openai/b } }
  - { model_name: "groq/*", litellm_params: { model: "groq/*" } }
  - { model_name: beta, litellm_params: { model: openai/c }, model_info: { supported_environments: [staging] } }
router_settings: { model_group_alias: { talk: chat } }
guardrails: [{ guardrail_name: words, litellm_params: { guardrail: ours.Words, default_on: true } }]
litellm_settings: { callbacks: [otel] } # and not langfuse
`;
const deployment = (model, name = "chat") => ({ name, model: `openai/${model}` });
const RUNNING = {
  models: ["chat", "talk", "groq/*", "groq/llama"],
  deployments: [deployment("a"), deployment("b"), deployment("a", "talk")],
  guardrails: [{ name: "words", isAlwaysOn: true }],
  callbacks: [
    "cache",
    "<litellm.integrations.opentelemetry.OpenTelemetry object at 0x1>",
    "<litellm.proxy.hooks.max_budget_limiter._PROXY_MaxBudgetLimiter object at 0x2>",
    "<ours.Words object at 0x3>",
  ],
};
const lacks = (what) => ({ problem: `LiteLLM has not loaded ${what}.` });
const adds = (what) => ({ differences: `LiteLLM also runs ${what}, which the approved file does not have.` });

test("a file whose section names are misspelt still names its models and its key", () => {
  const expected = readExpected("models: [{ model_name: a }]\ngeneral_setting: { master_key: b }\n", ".");
  expect([expected.namesMasterKey, compareWithFile(expected, { models: [], guardrails: [], callbacks: [] })]).toEqual([
    true,
    lacks("any of the file's models"),
  ]);
});

test.each([
  ["the same", {}, {}],
  ["a lost wildcard", { models: ["chat"] }, lacks("the model `groq/*`")],
  ["one deployment of two lost", { deployments: [deployment("a")] }, lacks("the model `chat (openai/b)`")],
  ["a guardrail that is off", { guardrails: [{ name: "words", isAlwaysOn: false }] }, lacks("the guardrail `words`")],
  [
    "a third deployment",
    { deployments: [...RUNNING.deployments, deployment("z")] },
    adds("the model `chat (openai/z)`"),
  ],
  ["another guardrail", { guardrails: [...RUNNING.guardrails, { name: "pii" }] }, adds("the guardrail `pii`")],
  [
    "other callbacks",
    { callbacks: ["langfuse", "<theirs.Spy object at 0x4>"] },
    adds("the callbacks `langfuse`, `theirs.Spy`"),
  ],
  [
    "a name with a secret of the file",
    { models: [...RUNNING.models, "x-sample-provider-key"] },
    adds("the model (name withheld)"),
  ],
])("%s", (_name, change, expected) => {
  expect(compareWithFile(readExpected(FILE, "."), { ...RUNNING, ...change })).toEqual(expected);
});
