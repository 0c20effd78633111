import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findFindings } from "@/lib/domain/findings/find-findings";
import { brief, findingsIn } from "@/lib/domain/findings/testing/findings";
import { FORMATS } from "@/lib/domain/formats/formats";
import { read, SEEDED } from "@/lib/domain/testing/configs";

const target = (more = {}) => ({ provider: "openai", api_key: "sk-proj-Zq8vN2xLr5TtY7uWb3KdHs9A", ...more });
const group = (mode, targets, strategy = {}) => ({ strategy: { mode, ...strategy }, targets });
const weighted = (...weights) =>
  group(
    "loadbalance",
    weights.map((weight) => target({ weight })),
  );
const routed = (query, strategy = {}) =>
  group("conditional", [target({ name: "fast" }), target({ name: "slow" })], {
    conditions: [{ query, then: "fast" }],
    default: "slow",
    ...strategy,
  });
const RULE = { rule: "secret", not: true };
const DENYING = { "default.regexMatch": RULE, deny: true };
const guarded = (...guardrails) => target({ input_guardrails: guardrails });
const checked = (id, parameters) => guarded({ [id]: parameters, deny: true });
const hooked = (more) =>
  target({
    before_request_hooks: [
      { id: "h", type: "guardrail", checks: [{ id: "default.regexMatch", parameters: RULE }], ...more },
    ],
  });
const QUERY = 'strategy.conditions[0].query["params.model"]';
const MATCH = 'input_guardrails[0]["default.regexMatch"]';

describe("findings in a Portkey config", () => {
  it.each([
    [
      "error misspelt_key input_guardrail",
      target({ input_guardrail: [DENYING] }),
      "`input_guardrail` is not read, so Portkey will go on without what it holds. Did you mean `input_guardrails`?",
    ],
    ["warning misspelt_key base_url", target({ base_url: "https://llm.example.com" })],
    ["warning misspelt_key retry.on_status_code", target({ retry: { attempts: 2, on_status_code: [429] } })],
    ["warning misspelt_key override_params.temprature", target({ override_params: { temprature: 0 } })],
    ["warning misspelt_key input_guardrails[0].denny", guarded({ "default.regexMatch": RULE, denny: true })],
    [
      "warning misplaced_key model",
      target({ model: "gpt-4o" }),
      "`model` is not read here, so it has no effect. It belongs in `override_params`.",
    ],
    ["error misplaced_key strategy.input_guardrails", group("fallback", [target()], { input_guardrails: [DENYING] })],
    [`warning misplaced_key ${MATCH}.deny`, guarded({ "default.regexMatch": { ...RULE, deny: true } })],
    ["error misplaced_key input_guardrails[0].checks", guarded({ checks: [{ id: "default.regexMatch" }] })],
    [
      "error wrong_type retry.attempts",
      target({ retry: { attempts: "3" } }),
      "`attempts` must be a number without quotes, or Portkey will refuse every request with this config.",
    ],
    ["error wrong_type cache", target({ cache: null })],
    ["error wrong_type strategy.on_status_codes[0]", group("fallback", [target()], { on_status_codes: ["429"] })],
    ["error wrong_type input_guardrails", guarded(DENYING, "pg-saved")],
    ["error wrong_type input_guardrails[0]", guarded("default.regexMatch")],
    [
      'error wrong_type input_guardrails[0]["default.contains"].words',
      checked("default.contains", { words: "a", operator: "none" }),
    ],
    [`error wrong_type ${QUERY}["$in"]`, routed({ "params.model": { $in: "a" } })],
    [
      "error unknown_value provider",
      target({ provider: "mistral" }),
      "Portkey will refuse every request with this config, because it has no provider called `mistral`. Did you mean `mistral-ai`?",
    ],
    ["warning unknown_value provider", target({ provider: "acme" })],
    ["error unknown_value strategy.mode", group("load_balance", [target()])],
    ["error unknown_value cache.mode", target({ cache: { mode: "exact" } })],
    ["warning unknown_value request_timeout", target({ request_timeout: 30 })],
    [
      'error unknown_value input_guardrails[0]["default.regexMach"]',
      checked("default.regexMach", RULE),
      "Portkey has no check called `default.regexMach`, so it will let everything through. Did you mean `default.regexMatch`?",
    ],
    ['warning unknown_value input_guardrails[0]["acme.pii"]', checked("acme.pii", {})],
    ["error unknown_value before_request_hooks[h].checks[regexMatch].id", hooked({ checks: [{ id: "regexMatch" }] })],
    [
      'error unknown_value input_guardrails[0]["default.contains"].operator',
      checked("default.contains", { words: [], operator: "non" }),
    ],
    [`error unknown_value ${QUERY}["$equals"]`, routed({ "params.model": { $equals: "a" } })],
    ["warning unknown_value strategy.conditions[0].query.model", routed({ model: "a" })],
    ["warning unknown_value plugins_enabled[0]", { plugins_enabled: ["defualt"], cache: false }],
    [
      "error missing_field targets[0]",
      group("fallback", [target({ api_key: undefined })]),
      "Portkey will refuse every request with this config, because the target for `openai` has no `api_key`. Add what is missing.",
    ],
    ["error missing_field targets[0]", group("fallback", [{ override_params: { model: "gpt-4o" } }])],
    ["error missing_field targets[0]", group("fallback", [target({ provider: "vertex-ai" })])],
    ["error missing_field targets", { targets: [target()] }],
    ["error missing_field targets", group("fallback", [])],
    ["error missing_field retry", target({ retry: {} })],
    [
      "warning missing_field strategy",
      group("conditional", [target({ name: "a" })], {
        conditions: [{ query: { "metadata.plan": "paid" }, then: "a" }],
      }),
    ],
    [`error missing_field ${MATCH}`, checked("default.regexMatch", { not: true })],
    ["error missing_field before_request_hooks[h]", hooked({ type: undefined })],
    [
      "error dangling_name strategy.default",
      routed({}, { default: "slwo" }),
      "No target is called `slwo`, so Portkey will fail each request that is sent to it. Did you mean `slow`?",
    ],
    [
      "error duplicate_name targets[a#2].name",
      group("conditional", [target({ name: "a" }), target({ name: "a" })], { conditions: [], default: "a" }),
      "Two targets have the name `a`, and Portkey picks only the first. Give each its own.",
    ],
    [
      "error invalid_address custom_host",
      target({ custom_host: "llm.example.com/v1" }),
      "`custom_host` does not start with http:// or https://, so requests to it will fail. Write a whole URL.",
    ],
    ["warning invalid_address custom_host", target({ custom_host: "http://llm.svc.cluster.local/v1" })],
    [
      `error invalid_pattern ${MATCH}.rule`,
      checked("default.regexMatch", { rule: "(?i)secret" }),
      "This pattern is not a valid JavaScript regular expression, so the check will let everything through. JavaScript has no `(?i)` or `(?P<name>`.",
    ],
    [`warning invalid_pattern ${MATCH}.rule`, checked("default.regexMatch", { rule: "/secret/i" })],
    [`error invalid_pattern ${QUERY}["$regex"]`, routed({ "params.model": { $regex: "(a" } })],
    [
      "error invalid_weight targets",
      weighted(0, 0),
      "No target has a weight above 0, so Portkey will fail every request. Give one a positive weight.",
    ],
    ["error invalid_weight targets[0].weight", weighted(-1, 2)],
    ["warning invalid_weight targets[1]", weighted(0.9, undefined)],
    [
      "error foreign_reference api_key",
      target({ api_key: "env.OPENAI_KEY" }),
      "Portkey looks up no variables, so it will take the reference to `OPENAI_KEY` for the value itself. Write the value.",
    ],
    ["warning foreign_reference api_key", target({ api_key: "${OPENAI_KEY}" })],
    [
      "warning no_effect targets[0].input_guardrails[0]",
      group("fallback", [guarded(DENYING), target()]),
      "When this guardrail denies a request, Portkey falls back to the next target, which will serve it. Move the guardrail up, beside `strategy`.",
    ],
    [
      "warning no_effect targets[0].input_guardrails",
      { ...group("single", [checked("default.notNull", {})]), input_guardrails: [DENYING] },
    ],
    ["warning no_effect input_guardrails[0].deny", guarded({ ...DENYING, async: true })],
    ["warning no_effect targets[0].weight", group("fallback", [target({ weight: 2 })])],
    ["warning no_effect targets", group("single", [target(), target()])],
    ["warning no_effect targets[slow]", routed({}, { default: "fast" })],
  ])("%s", (expected, config, message = expect.any(String)) => {
    const findings = findingsIn("portkey", config);
    expect(findings.map(brief)).toEqual([expected]);
    expect(findings[0].message).toEqual(message);
  });

  it.each([
    ["a config that leaves the provider to the caller", { retry: { attempts: 3 } }],
    [
      "what is saved in the hosted service",
      {
        ...group("fallback", [{ virtual_key: "a" }, { provider: "@b" }, { override_params: { model: "@c/gpt-4o" } }]),
        input_guardrails: ["pg-saved"],
        after_request_hooks: [{ id: "pg-saved" }],
      },
    ],
    ["camel case, which Portkey reads too", target({ customHost: "http://localhost:8000/v1", requestTimeout: 9000 })],
    ["a key that is like no other", target({ owner: "platform" })],
    [
      "providers that need no key",
      group("fallback", [
        { provider: "ollama" },
        { provider: "bedrock", aws_access_key_id: "a", aws_secret_access_key: "b" },
      ]),
    ],
    ["a provider's own parameters", target({ override_params: { top_k: 4, models: [], user: "$USER" } })],
    ["weights that do not add up to 1, and one of 0", weighted(3, 0, undefined)],
    ["a check without its plugin's name", checked("regexMatch", { rule: "(?<=\\$PRICE)\\d+" })],
    ["slashes where they are read", checked("default.regexReplace", { rule: "/secret/gi" })],
    ["a guardrail that only flags", guarded({ "default.regexMatch": RULE })],
    ["a hook", hooked({ deny: true })],
    ["a guardrail at the root", { ...group("fallback", [target(), target()]), input_guardrails: [DENYING] }],
    ["a guardrail on every target", group("fallback", [guarded(DENYING), guarded(DENYING)])],
    [
      "a fallback that leaves denials alone",
      group("fallback", [guarded(DENYING), target()], { on_status_codes: [429] }),
    ],
    [
      "nested queries",
      routed({ $or: [{ "metadata.plan": { $in: ["paid"] } }, { "url.pathname": { $regex: "^/v1" } }] }),
    ],
    ["the gateway's own file", { plugins_enabled: ["default", "ours"], cache: false }],
  ])("says nothing about %s", (_, config) => {
    expect(findingsIn("portkey", config)).toEqual([]);
  });

  it("copes with any shape", () => {
    const word = fc.constantFrom(
      ...`targets strategy mode conditions query then default name provider weight retry custom_host input_guardrails deny
      before_request_hooks checks id parameters default.regexMatch rule $or $regex integrations constructor __proto__
      conditional fallback loadbalance`.split(/\s+/),
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        word,
        fc.jsonValue({ maxDepth: 0 }),
        fc.array(tie("value"), { maxLength: 3 }),
        fc.dictionary(word, tie("value"), { maxKeys: 6 }),
      ),
    }));
    const config = fc.oneof(
      value.map((one) => routed(one)),
      value.map((one) => guarded(one)),
      value.map((one) => hooked({ checks: one })),
      value.map((one) => group("fallback", one)),
      fc.dictionary(word, value),
    );
    fc.assert(
      fc.property(config, (one) => {
        findFindings(undefined, read(JSON.stringify(one), "portkey"), FORMATS.portkey);
      }),
      { ...SEEDED, numRuns: 1000 },
    );
  });
});
