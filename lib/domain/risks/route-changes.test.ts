import { expect, test } from "vitest";
import { FORMATS } from "@/lib/domain/formats/formats";
import { read } from "@/lib/domain/testing/configs";
import { configMap, INNER, WRAPPERS } from "@/lib/domain/testing/nested-configs";
import { findRisks } from "./find-risks";
import { findRouteChanges } from "./route-changes";

const changes = (format, before, after, calls) =>
  findRouteChanges(read(JSON.stringify(before), format), read(JSON.stringify(after), format), FORMATS[format], calls);

const model = (name, target, more) => ({ model_name: name, litellm_params: { model: target, ...more } });
const litellm = (models, aliases) => ({ model_list: models, router_settings: { model_group_alias: aliases } });
const CHAT = model("chat", "openai/gpt-4o");
const WILDCARD = model("openai/*", "openai/*");
const bifrost = (key, governance) => ({ providers: { openai: { keys: [{ name: "main", ...key }] } }, governance });
const portkey = (names, to) => ({
  strategy: { mode: "conditional", conditions: [{ query: { "params.model": { $in: names } }, then: "a" }] },
  targets: [{ name: "a", provider: "openai", override_params: { model: to } }],
});
const hourly = (amount) => ({
  providers: [{ name: "openai", rate_limit_id: "r" }],
  rate_limits: [{ id: "r", request_max_limit: amount, request_reset_duration: "1h" }],
});

// prettier-ignore
test.each([
  ["one of two deployments goes", "litellm", litellm([CHAT, model("chat", "azure/gpt-4o")]), litellm([CHAT])],
  ["a name lives on as an alias", "litellm", litellm([CHAT]), litellm([model("talk", "openai/gpt-4o")], { chat: "talk" })],
  ["a wildcard takes a name over", "litellm", litellm([model("gpt-4o", "openai/gpt-4o")]), litellm([WILDCARD])],
  ["a provider is spelled out", "litellm", litellm([model("chat", "gpt-4o")]), litellm([CHAT])],
  ["a second model joins a name", "litellm", litellm([CHAT]), litellm([CHAT, model("chat", "openai/o3")])],
  ["a limit rises", "litellm", litellm([model("chat", "o3", { rpm: 5 })]), litellm([model("chat", "o3", { rpm: 6 })])],
  ["one of two deployments gets a limit", "litellm", litellm([CHAT, CHAT]), litellm([CHAT, model("chat", "openai/gpt-4o", { rpm: 5 })])],
  ["a key's models are narrowed", "bifrost", bifrost({ models: ["a", "b"] }), bifrost({ models: ["a"] })],
  ["a model takes its alias with it", "litellm", litellm([CHAT], { talk: "chat" }), litellm([], { talk: "chat" }), "Removes `chat`", "Removes `talk`"],
  ["an alias leads elsewhere", "litellm", litellm([CHAT, model("o3", "o3")], { talk: "chat" }), litellm([CHAT, model("o3", "o3")], { talk: "o3" }), "Puts `o3` in place of `openai/gpt-4o` behind `talk`"],
  ["a limit is shared by fewer deployments", "litellm", litellm([model("a", "o3", { rpm: 5 }), model("a", "o3", { rpm: 7 })]), litellm([model("a", "o3", { rpm: 5 })]), "Limits `a` to 5 requests a minute"],
  ["a name is taken out of a wildcard", "litellm", litellm([WILDCARD]), litellm([WILDCARD, model("openai/o3", "openai/o1"), model("openai/o4", "openai/o4")]), "Puts `openai/o1` in place of `openai/o3` behind `openai/o3`"],
  ["a provider goes", "bifrost", bifrost(), { providers: {} }, "Removes `openai/*`"],
  ["an alias is repointed", "bifrost", bifrost({ aliases: { chat: "a" } }), bifrost({ aliases: { chat: "b" } }), "Puts `openai/b` in place of `openai/a` behind `openai/chat`"],
  ["a provider's limit falls", "bifrost", bifrost({}, hourly(9000)), bifrost({}, hourly(3000)), "Limits `openai/*` to 3,000 requests in 60 minutes"],
  ["a condition loses a name", "portkey", portkey(["a", "b"], "o3"), portkey(["a"], "o3"), "Removes `b`"],
  ["a group goes, and a limit comes", "native", { routing: { groups: [{ name: "chat", targets: [{ model: "o3" }] }] } }, { limits: { requests_per_minute: 9 } }, "Removes `chat`", "Limits the app to 9 requests a minute"],
].map(([name, format, before, after, ...messages]) => ({ name, format, before, after, messages })))("$name", ({ format, before, after, messages }) => {
  expect(changes(format, before, after).map(({ message }) => message)).toEqual(messages);
});

test("removing a wildcard touches only the names that nothing else serves", () => {
  const kept = model("openai/o3", "openai/o3");
  const calls = ["openai/o4", "o4", "openai/o3", "chat"].map((name) => ({ model: name, provider: "openai" }));
  const [change] = changes("litellm", litellm([WILDCARD, CHAT]), litellm([kept, CHAT]), calls);
  expect(change.calls).toEqual(calls.slice(0, 2));
});

test.each(WRAPPERS)("a model that goes from $name is found at its path", ({ wrap, path }) => {
  const [before, after] = [INNER, INNER.replace("model_name: spare", "model_name: other")].map((text) =>
    read(wrap(text), "generic"),
  );
  expect(findRouteChanges(before, after, FORMATS.generic)).toMatchObject([
    { code: "model_removed", path: `${path}.model_list[spare]`, message: "Removes `spare`" },
  ]);
});

test("renaming the key that holds a config removes no model", () => {
  const [before, after] = [configMap(INNER), configMap(INNER).replace("config.yaml", "proxy.yaml")];
  expect(findRouteChanges(read(before, "generic"), read(after, "generic"), FORMATS.generic)).toEqual([]);
});

test.each([
  [460, "low"],
  [900, "medium"],
  [undefined, "medium"],
])("a limit that goes from 450 to %s is a %s risk", (rpm, severity) => {
  const [before, after] = [450, rpm].map((limit) =>
    read(JSON.stringify(litellm([model("a", "o3", { rpm: limit })])), "litellm"),
  );
  expect(findRisks(before, after, FORMATS.litellm)).toMatchObject([{ code: "limit_raised", severity }]);
});
