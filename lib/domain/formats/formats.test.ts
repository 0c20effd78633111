import { expect, test } from "vitest";
import { MemoryApp, refusalFrom } from "@/lib/domain/testing/configs";
import { detectFormat } from "./formats";
import { DATA_CATEGORIES, THREAT_CATEGORIES } from "./native-vocabulary";

const MAIN = "providers:\n  - {label: main, type: openai, models: [m]}\n";
const group = (strategy, target) =>
  `${MAIN}routing:\n  groups:\n    - {name: chat, strategy: ${strategy}, targets: [${target}]}\n`;

test.each([
  ["native", "tags: []\ncolour: hunter2\n", 2, "colour", /Unknown field/],
  ["native", "description: null\n", 1, "description", /Expected text/],
  ["native", "tags: [a]\ntags: [b]\n", 2, "tags", /twice/],
  ["native", "providers:\n  - label: main\n", 2, "providers[main].type", /one of: openai/],
  ["native", "providers:\n  - {label: main, type: hunter2}\n", 2, "providers[main].type", /one of/],
  [
    "native",
    "providers:\n  - {label: main, type: openai, api_key: 12345}\n",
    2,
    "providers[main].api_key",
    /Expected text/,
  ],
  ["native", "providers:\n  - {label: a, type: openai, base_url: hunter2}\n", 2, "providers[a].base_url", /address/],
  ["native", `${MAIN}  - {label: main, type: gemini}\n`, 3, "providers[main#2].label", /same label/],
  [
    "native",
    group("fallback", "{provider: hunter2, model: m}"),
    5,
    "routing.groups[chat].targets[0].provider",
    /No provider/,
  ],
  [
    "native",
    group("fallback", "{provider: main, model: hunter2}"),
    5,
    "routing.groups[chat].targets[0].model",
    /does not list/,
  ],
  [
    "native",
    group("weighted", "{provider: main, model: m, weight: 99}"),
    5,
    "routing.groups[chat].targets",
    /total 100/,
  ],
  [
    "native",
    "security_guardrails:\n  categories:\n    jailbreak: {action: redact}\n",
    3,
    "security_guardrails.categories.jailbreak.action",
    /monitor, block\./,
  ],
  ["native", "limits: {requests_per_minute: -1}\n", 1, "limits.requests_per_minute", /more than 0/],
  ["native", "api_key_settings: {allowed_ips: [203.0.113.0/99]}\n", 1, "api_key_settings.allowed_ips[0]", /CIDR/],
  ["native", "custom_categories:\n  - definition: gone\n", 2, "custom_categories[gone].definition", /registry/],
  ["litellm", "model_list: hunter2\n", 1, "model_list", /Expected a list/],
  [
    "litellm",
    "general_settings:\n  master_key: |\n    a\n    b\nmodel_list:\n  - {model_name: a, litellm_params: hunter2}\n",
    6,
    "model_list[a].litellm_params",
    /mapping/,
  ],
  ["litellm", "- hunter2\n", 1, undefined, /mapping/],
  ["bifrost", '{"providers": {"openai": {"keys": "hunter2"}}}', 1, "providers.openai.keys", /Expected a list/],
  ["portkey", '{"targets": [{"targets": {"a": "hunter2"}}]}', 1, "targets[0].targets", /Expected a list/],
])("a wrong %s shape is named by line and path (%#)", (format, text, line, path, cause) => {
  const { code, message, details } = refusalFrom(() => new MemoryApp(format).save(text));
  expect({ code, details }).toEqual({
    code: "invalid_config",
    details: [{ line, path, message: expect.stringMatching(cause) }],
  });
  expect(message).not.toContain("hunter2");
});

test.each([
  ["litellm", "model_list:\ngeneral_settings:\nadded_next_week: {a: 1}\n"],
  ["bifrost", '{"providers": null, "added_next_week": 1}'],
  ["portkey", '{"targets": [{"provider": null, "added_next_week": 1}]}'],
  ["generic", "just text"],
])("%s takes unknown fields and nulls, and keeps the text", (format, text) => {
  expect(new MemoryApp(format).save(text).text).toBe(text);
});

test("a duplicate field in a gateway's file is a warning", () => {
  expect(new MemoryApp("litellm").save("router_settings:\n  timeout: 1\n  timeout: 2\n").warnings).toEqual([
    { line: 3, path: "router_settings.timeout", message: expect.stringMatching(/only the last/) },
  ]);
});

test("native content has one form: sorted, a value a line, without comments or defaults", () => {
  const { text } = new MemoryApp("native").save(
    "tags: [b, a] # note\nproviders: [{type: openai, label: z, models: [y, x]}]\n",
  );
  const expected = { providers: [{ label: "z", models: ["y", "x"], type: "openai" }], tags: ["a", "b"] };
  expect(text).toBe(`${JSON.stringify(expected, null, 2)}\n`);
});

test.each([
  ["litellm", "model_list: []"],
  ["litellm", '{"general_settings": {}}'],
  ["native", MAIN],
  ["native", '{"providers": []}'],
  ["bifrost", '{"providers": {"openai": {}}}'],
  ["portkey", '{"strategy": {"mode": "fallback"}, "targets": []}'],
  ["generic", "targets: []"],
  ["generic", "apiVersion: v1\nkind: Secret\n---\nkind: Service"],
])("%s is detected (%#)", (format, text) => expect(detectFormat(text)).toBe(format));

test("every native guardrail category takes every setting, and none of them is taken for a secret", () => {
  const settings = { enabled: true, action: "block", scope: "request" };
  const categories = Object.fromEntries([...DATA_CATEGORIES, ...THREAT_CATEGORIES].map((name) => [name, settings]));
  const config = { security_guardrails: { categories } };
  expect(JSON.parse(new MemoryApp("native").save(JSON.stringify(config)).text)).toEqual(config);
});

test.each([
  ['{\n  "providers": {},\n  "client": {},\n}', /trailing comma.*line 4/],
  ['{\n  // ours\n  "providers": {}\n}', /comments.*line 2/],
  ["model_list:\n  - model_name: a\n{% if more %}\n  - model_name: b\n{% endif %}\n", /a template.*line 3/],
])("a file that no gateway reads is refused for its real fault (%#)", (text, message) => {
  expect(refusalFrom(() => new MemoryApp(detectFormat(text)).save(text)).message).toMatch(message);
});

test("a file whose markers take it past the size limit can still be edited", () => {
  const app = new MemoryApp();
  const keys = Array.from({ length: 2000 }, (_, index) => `k${index}: {api_key: a}\n`).join("");
  app.save(`${keys}rpm: 1\n# ${"x".repeat(1_000_000)}\n`);
  expect(app.live.text.length).toBeGreaterThan(2 ** 20);
  expect(app.preview(app.live.text.replace("rpm: 1", "rpm: 2")).changes).toHaveLength(1);
});
