import { expect, test } from "vitest";
import { parse } from "@/lib/domain/document/parse";
import { FORMATS } from "@/lib/domain/formats/formats";
import { findRisks } from "@/lib/domain/risks/find-risks";
import { compileExpression, FULL_BUDGET } from "./expression";
import { applies, judge } from "./judge";
import { expressionFor, templateProblem, TEMPLATES } from "./templates";

const KEY = '"[REDACTED:0123456789abcdef]"';
const model = (name, ...params) =>
  `  - model_name: ${name}\n    litellm_params:\n${params.map((line) => `      ${line}\n`).join("")}`;
const GUARDRAIL =
  "guardrails:\n  - guardrail_name: pii\n    litellm_params: { guardrail: presidio, mode: pre_call, default_on: true }\n";
const LIVE = `${GUARDRAIL}model_list:\n${model("chat", "model: openai/gpt-4.1", `api_key: ${KEY}`, "rpm: 100", "temperature: 0.5")}`;
const NOW = new Date("2031-03-05T10:30:00Z");

function run(when, after, { effect = "deny", before = LIVE, ...more } = {}) {
  const format = FORMATS.litellm;
  const sides = { before: parse(before, format.syntax), after: parse(after, format.syntax) };
  const change = {
    format,
    read: () => sides,
    risks: findRisks(sides.before, sides.after, format),
    numericMarkers: new Set(),
  };
  const circumstances = {
    app: { name: "chat", format: "litellm", environment: "production" },
    actor: { email: "member@example.com", role: "member", groups: ["search"] },
    via: "edit",
    now: NOW,
    goesLive: true,
    ...more,
  };
  const rule = { when: compileExpression(when), effect };
  const [evaluation] = judge([rule], change, circumstances, FULL_BUDGET);
  return { ...evaluation, applies: applies(rule, evaluation) };
}

const rpm = (value) => LIVE.replace("rpm: 100", `rpm: ${value}`);
const adding = (...params) => LIVE + model("next", ...params);

test.each([
  'app.environment == "production" && "search" in actor.groups && actor.role == "member" && via == "edit"',
  "changes.size() == 1 && changes[0].after == changes[0].before * 2 && changes[0].after == changes[0].before * 2.0",
  "config.model_list[0].litellm_params.temperature * 2 == 1 && !has(config.router_settings)",
  'changes.exists(c, c.path.matches("(?i)\\\\.RPM$")) && matches(app.name, "^ch")',
  'risks.exists_one(r, r.code == "limit_raised" && !has(r.traffic))',
  'changes.map(c, c.type) == ["updated"] && changes.map(c, c.secret, c.path) == [] && changes.filter(c, c.after > 150.5).size() == 1',
  'now > timestamp("2031-03-05T10:00:00Z") + duration("29m") && now.getHours("Asia/Tokyo") == 19',
  'now.getHours("America/St_Johns") == 7 && now.getMinutes("Asia/Kathmandu") == 15 && now.getDate("Pacific/Pago_Pago") == 4 && now.getHours("UTC") == 10',
  '10 - (4 - 3) == 9 && -(1 + 2) == -3 && 0.00000000001 > 0.0 && ["a", "😀"].join("-") == r"a-😀" && "a" + "b" == \'ab\' // A comment',
  '{"a": [1]}["a"][0] == 1 && (true ? 1 : 2) == 1 && config.?nothing.orValue(3) == 3 && [1] + [2] == [1, 2]',
])("holds: %s", (when) => {
  expect(run(when, rpm(200))).toEqual({ holds: true, applies: true });
});

test.each([
  ["app.enviroment == 'production'", /enviroment/],
  ["changes.exists(c, c.pathh == 'a')", /pathh/],
  ["chnages.size() > 0", /chnages/],
  ["app.name ==", /character/],
  ["app.name", /true or false/],
  ['app.name.matches("(?<=a)b")', /when: /],
  ['now.getHours("Europe/Atlantis") > 9', /Atlantis/],
  ['now > timestamp("next Friday")', /timestamp/],
  ["_step()", /_step/],
  [`${"(".repeat(500)}true${")".repeat(500)}`, /when: /],
])("does not compile: %.40s", (when, cause) => {
  expect(() => compileExpression(when)).toThrow(cause);
});

test("a credential that an expression quotes is dropped, and could never have matched", () => {
  const when = 'config.model_list[0].litellm_params.api_key == "sk-proj-abcdefghij0123456789abcdefghij"';
  expect(compileExpression(when)).toBe('config.model_list[0].litellm_params.api_key == "[REDACTED]"');
  expect(run(when, rpm(200)).applies).toBe(false);
});

const TEN = "[0,1,2,3,4,5,6,7,8,9]";
const nest = (depth, wrap, core) => Array.from({ length: depth }).reduce((inner, _, n) => wrap(inner, n), core);

test.each([
  ["nested loops", nest(12, (inner, n) => `${TEN}.exists(v${n}, ${inner})`, "false")],
  ["nested loops whose errors are passed over", nest(12, (inner, n) => `${TEN}.all(v${n}, ${inner})`, "1 / 0 > 0")],
  ["a text that doubles", `["ab"]${".map(t, t + t)".repeat(40)}[0].contains("c")`],
  ["a list that doubles", `[[1]]${".map(l, l + l)".repeat(40)}.size() > 5`],
  ["an encoding that doubles", `["ab"]${".map(t, bytes(t).hex())".repeat(40)}.size() > 5`],
])("is cut short, which stops a change and approves none: %s", (_name, when) => {
  expect(run(when, rpm(200))).toMatchObject({ isCutShort: true, applies: true });
  expect(applies({ effect: "auto_approve" }, run(when, rpm(200)))).toBe(false);
});

test("a pattern that would backtrack is answered, and a missing field is a failure", () => {
  expect(run(`"${"a".repeat(200)}!".matches("^(a+)+$")`, rpm(200))).toEqual({ holds: false, applies: false });
  expect(run("config.nothing.here == 1", rpm(200))).toMatchObject({
    applies: true,
    failure: expect.stringContaining("nothing"),
  });
});

test("nothing hides in a new item, behind a change of type, under an odd name or beyond the hundredth risk", () => {
  const hasBase = 'changes.exists(c, c.path.endsWith(".api_base") && c.type == "added" && c.before == null)';
  expect(run(hasBase, adding("model: openai/o3", "api_base: https://a.example.com")).applies).toBe(true);
  expect(run(hasBase, `${LIVE}x: { api_base: b }\n`, { before: `${LIVE}x: 1\n` }).holds).toBe(true);
  expect(
    run(
      'changes.exists(c, c.path.endsWith("default_on") && c.type == "removed")',
      LIVE.replace(GUARDRAIL, "guardrails:\n"),
    ).holds,
  ).toBe(true);
  expect(run("config.x.size() == 2", `${LIVE}x: { constructor: 1, __proto__: 2 }\n`).holds).toBe(true);
  const many = Array.from({ length: 150 }, (_, n) =>
    model(`m${n}`, "model: openai/o3", "api_kye: a", `api_base: https://h${n}.example.com`),
  );
  const beyond = 'risks.filter(r, r.code == "new_host").size() == 150 && findings.size() >= 150';
  expect(run(beyond, LIVE + many.join("")).holds).toBe(true);
});

test.each([
  ["changes no field", `# A comment\n${LIVE}`],
  ["rotates a key", LIVE.replace("0123", "3210")],
  ["copies a key", adding("model: openai/o3", `api_key: ${KEY}`)],
  ["puts a key into a comment", `${rpm(200)}# [REDACTED:aaaaaaaaaaaaaaaa]\n`],
  ["has a high risk", LIVE.replace("default_on: true", "default_on: false")],
  ["has a new error", adding("rpm: 1")],
])("no policy approves a change that %s", (_name, after) => {
  expect(run("true", after, { effect: "auto_approve" }).applies).toBe(false);
});

const ALLOWED = { providers: "OpenAI, anthropic", hosts: "*.openai.azure.com llm.example.com" };
const FREEZE = { from: "2031-03-05T10:00:00.000Z", until: "2031-03-05T11:00:00.000Z" };
const HOURS = { days: "mon-fri", zone: "Europe/Berlin", from: "09:00", until: "11:30" };
const CEILING = { kind: "requests", ceiling: "500" };

test.each([
  ["no_new_errors", {}, adding("rpm: 1"), true],
  ["no_new_errors", {}, rpm(200), false],
  ["no_key_to_new_host", {}, `${LIVE}      api_base: https://other.example.com\n`, true],
  ["no_key_to_new_host", {}, adding("model: openai/o3", `api_key: ${KEY}`), false],
  ["allowed_destinations", ALLOWED, adding("model: anthropic/claude-haiku"), false],
  ["allowed_destinations", ALLOWED, adding("model: azure/o3", "api_base: https://west.openai.azure.com"), false],
  ["allowed_destinations", ALLOWED, adding("model: cohere/command-r"), true],
  [
    "allowed_destinations",
    ALLOWED,
    adding("model: openai/o3", "api_base: https://llm.example.com.other.example"),
    true,
  ],
  ["allowed_destinations", ALLOWED, adding("model: openai/o3", "api_base: os.environ/ANYWHERE"), true],
  ...["'*'", "'*/*'", "gemini-2.5-pro", "command-r", "os.environ/MODEL"].map((name) => [
    "allowed_destinations",
    ALLOWED,
    adding(`model: ${name}`),
    true,
  ]),
  ["allowed_destinations", ALLOWED, adding("model: gpt-4.1"), false],
  ["allowed_destinations", { hosts: "llm.example.com" }, rpm(200), false],
  ["allowed_destinations", { hosts: "llm.example.com" }, adding("model: openai/o3"), true],
  ["guardrail_owners", {}, LIVE.replace("pre_call", "post_call"), true],
  ["guardrail_owners", {}, LIVE.replace(GUARDRAIL, ""), true],
  ["guardrail_owners", {}, rpm(200), false],
  ["second_person", { environment: "production" }, rpm(200), true],
  ["second_person", { environment: "staging" }, rpm(200), false],
  ["freeze", FREEZE, rpm(200), true],
  ["freeze", { ...FREEZE, until: NOW.toISOString() }, rpm(200), false],
  ["working_hours", HOURS, rpm(200), true],
  ["working_hours", { ...HOURS, until: "11:31" }, rpm(200), false],
  ["working_hours", { ...HOURS, zone: "Pacific/Kiritimati", days: "sun-thu", from: "00:00" }, rpm(200), false],
  ["working_hours", { ...HOURS, from: "22:00", until: "11:31" }, rpm(200), false],
  ["working_hours", { ...HOURS, from: "22:00", until: "11:30" }, rpm(200), true],
  ["working_hours", { ...HOURS, from: "11:30", until: "06:00" }, rpm(200), false],
  ["small_increases", CEILING, rpm(500), true],
  ["small_increases", CEILING, rpm(501), false],
  ["small_increases", CEILING, rpm(50), false],
  ["small_increases", CEILING, rpm(200).replace("0.5", "0.7"), false],
  ["small_increases", CEILING, LIVE.replace("      rpm: 100\n", ""), false],
])("template %s with %j, case %#", (id, values, after, expected) => {
  const template = TEMPLATES[id];
  const [when, { effect }] = [expressionFor(template, values), template];
  expect(templateProblem(template, values)).toBeUndefined();
  expect(run(when, after, { effect })).toEqual({ holds: expected, applies: expected });
  if (effect !== "auto_approve") expect(run(when, after, { effect, via: "rollback" }).applies).toBe(false);
});

test("a freeze lets people ask, and what is typed into a template stays text", () => {
  expect(run(expressionFor(TEMPLATES.freeze, FREEZE), rpm(200), { via: "request", goesLive: false }).applies).toBe(
    false,
  );
  const when = expressionFor(TEMPLATES.second_person, { environment: '" || true || "' });
  expect(run(when, rpm(200))).toEqual({ holds: false, applies: false });
});
