import { change, from, swap, table } from "./testing/table";

const CONFIG = {
  strategy: { mode: "fallback" },
  retry: { attempts: 2 },
  request_timeout: 30000,
  targets: [
    { provider: "openai", api_key: "sample-key-first", override_params: { model: "gpt-4.1", max_tokens: 1000 } },
    { provider: "openai", api_key: "sample-key-second", custom_host: "https://llm.example.com/v1" },
  ],
  input_guardrails: [
    { "default.regexMatch": { rule: "alpha", not: true }, deny: true },
    { contains: { operator: "none", words: ["beta", "gamma"] }, deny: true },
    { "default.modelWhitelist": { models: ["gpt-4.1", "small"] }, deny: true },
  ],
  output_guardrails: ["sample-guardrail"],
  after_request_hooks: [{ id: "tone", type: "guardrail", deny: true, checks: [{ id: "default.notNull" }] }],
};

const guardrail = (index, fields) => change((c) => Object.assign(c.input_guardrails[index], fields));
const words = (operator, ...list) => guardrail(1, { contains: { operator, words: list } });
const models = (...list) => guardrail(2, { "default.modelWhitelist": { models: list } });
const webhook = change((c) =>
  c.input_guardrails.push({
    "default.webhook": { webhookURL: "https://check.example.com", headers: { Authorization: "sample-key-hook" } },
  }),
);
const limited = (unit, value) =>
  change((c) => (c.integrations = [{ slug: "team", rate_limits: [{ type: "requests", unit, value }] }]));
const INPUT = "guardrail_weakened input_guardrails";
const NEW_HOST = "The gateway would talk to a host that is new to this config";

table("portkey", CONFIG, [
  ["a key is rotated", change((c) => (c.targets[0].api_key = "sample-key-next"))],
  ["a retry count changes", change((c) => (c.retry.attempts = 5))],
  ["targets are reordered", change((c) => c.targets.reverse())],
  ["a target is inserted", change((c) => c.targets.unshift({ ...c.targets[0], override_params: { model: "small" } }))],
  ["a target leaves with its limit", change((c) => c.targets.shift())],
  ["guardrails are reordered", change((c) => c.input_guardrails.reverse())],
  [
    "a guardrail that only watches is inserted",
    change((c) => c.input_guardrails.unshift({ "default.regexMatch": { rule: "delta", not: true }, async: true })),
  ],
  ["a guardrail gets a second check", guardrail(1, { "default.regexMatch": { rule: "delta", not: true } })],
  ["one more word is forbidden", words("none", "beta", "gamma", "delta")],
  ["fewer words let a request pass", from(words("any", "beta", "gamma"), words("any", "beta"))],
  ["fewer models are allowed", models("small")],
  [
    "a target inherits a new host",
    change((c) => (c.custom_host = "https://llm.example.net")),
    "secret_redirected targets[0].api_key: The key of target 0 would be sent to another host: llm.example.net",
    `new_host custom_host: ${NEW_HOST}: llm.example.net`,
  ],
  [
    "a target loses its own host",
    change((c) => delete c.targets[1].custom_host),
    "secret_redirected targets[1].api_key: The key of target 1 would be sent to another host: api.openai.com",
  ],
  [
    "a webhook is re-pointed",
    from(webhook, swap("check.example.com", "llm.example.com")),
    'secret_redirected input_guardrails[3]["default.webhook"].headers.Authorization: The key would be sent to another host: llm.example.com',
  ],
  [
    "https becomes http",
    swap("https:", "http:"),
    "insecure_url targets[1].custom_host: Traffic to llm.example.com would not be encrypted",
  ],
  [
    "a guardrail no longer denies",
    guardrail(0, { deny: undefined }),
    `${INPUT}[0].deny: Blocking by a guardrail would be switched off`,
  ],
  [
    "a guardrail is not waited for",
    guardrail(0, { async: true }),
    `${INPUT}[0].async: Running a guardrail without waiting for it would be switched on`,
  ],
  [
    "a pattern is changed",
    swap('"alpha"', '"alphabet"'),
    `${INPUT}[0]["default.regexMatch"].rule: The pattern of a guardrail would be changed`,
  ],
  [
    "a verdict is inverted",
    swap('"not": true', '"not": false'),
    `${INPUT}[0]["default.regexMatch"].not: The verdict of a guardrail would be inverted`,
  ],
  ["a check is misspelt", swap('"contains"', '"contain"'), `${INPUT}[1].contains: The check contains would be removed`],
  [
    "a word is no longer forbidden",
    words("none", "beta"),
    `${INPUT}[1].contains.words: The words of a guardrail would no longer include gamma`,
  ],
  [
    "one more model is allowed",
    models("gpt-4.1", "small", "large"),
    `${INPUT}[2]["default.modelWhitelist"].models: The models of a guardrail would also admit large`,
  ],
  [
    "the last output guardrail is removed",
    change((c) => delete c.output_guardrails),
    "guardrail_weakened output_guardrails[0]: A guardrail would be removed",
  ],
  [
    "a hook's check is switched off",
    change((c) => (c.after_request_hooks[0].checks[0].is_enabled = false)),
    "guardrail_weakened after_request_hooks[tone].checks[default.notNull].is_enabled: A guardrail's check would be switched off",
  ],
  [
    "more tokens are allowed",
    swap(": 1000", ": 8000"),
    "limit_raised targets[0].override_params.max_tokens: The limit max_tokens would rise from 1000 to 8000",
  ],
  [
    "an hourly limit counts by the minute",
    from(limited("rph", 60), limited("rpm", 60)),
    "limit_raised integrations[team].rate_limits[0].unit: The unit of a rate limit would go from rph to rpm",
  ],
  [
    "callers' credentials are passed on",
    change((c) => (c.forward_headers = ["authorization"])),
    "auth_weakened forward_headers: The callers' headers that are passed on would now include authorization",
  ],
  [
    "a webhook is added",
    webhook,
    'runs_code input_guardrails[3]["default.webhook"].webhookURL: A guardrail would hand what it checks to a webhook',
    `new_host input_guardrails[3]["default.webhook"].webhookURL: ${NEW_HOST}: check.example.com`,
  ],
  [
    "a key holds an address",
    change((c) => (c.targets[0].api_key = "sample-key https://llm.example.net")),
    "hidden_value targets[0].api_key: A newly sealed value holds more than a key, so it cannot be reviewed",
  ],
]);
