import { describe, expect, test } from "vitest";
import { FORMATS } from "@/lib/domain/formats/formats";
import { read } from "@/lib/domain/testing/configs";
import { configMap, INNER, WRAPPERS } from "@/lib/domain/testing/nested-configs";
import { findRisks } from "./find-risks";

const LIVE = INNER.replace("sample-key-chat", "os.environ/CHAT_KEY");
const risks = (before, after, format = "generic") =>
  findRisks(read(before, format), read(after, format), FORMATS[format]);
const codes = (...sides) => risks(...sides).map(({ code }) => code);

const EDITS = [
  ["chat.example.com", "elsewhere.example.com", "secret_redirected"],
  ["      api_base: https://chat.example.com/v1\n", "", "secret_redirected"],
  ["default_on: yes", "default_on: no", "guardrail_weakened"],
  ["rpm: 10", "rpm: 9999", "limit_raised"],
  ["master_key: os.environ/MASTER", "alerting: []", "auth_weakened"],
  ["general_settings:", "general_settings:\n  custom_auth: hooks.check", "runs_code"],
  ["model_name: spare", "model_name: other", "model_removed"],
  ["General chat", "Support chat", undefined],
];

describe.each(WRAPPERS)("in $name", ({ wrap, path }) => {
  test.each(EDITS)("%j to %j has the risks that it has in a plain file", (from, to, code) => {
    const plain = risks(LIVE, LIVE.replace(from, to), "litellm");
    if (code) expect(plain.map((risk) => risk.code)).toContain(code);
    expect(risks(wrap(LIVE), wrap(LIVE.replace(from, to)))).toEqual(
      plain.map((risk) => ({ ...risk, path: `${path}.${risk.path}` })),
    );
  });
});

test("renaming what holds a config hides nothing, and is no risk in itself", () => {
  const stream = (text) => `kind: Service\nmetadata: { name: web }\n---\n${configMap(text)}`;
  const renamed = (text) => stream(text).replace("name: proxy", "name: proxy-2").replace("config.yaml", "main.yaml");
  expect(codes(stream(LIVE), renamed(LIVE))).toEqual([]);
  expect(codes(stream(LIVE), renamed(LIVE.replace("default_on: yes", "default_on: no")))).toEqual([
    "guardrail_weakened",
  ]);
});

test("a config that goes takes its protections with it", () => {
  expect(codes(configMap(LIVE), "kind: ConfigMap\ndata: {}\n")).toEqual(
    expect.arrayContaining(["auth_weakened", "guardrail_weakened", "model_removed"]),
  );
});

test.each([
  ["is no longer readable", LIVE.replace("mode: pre_call,", "mode: [pre_call,")],
  [
    "gets a condition",
    LIVE.replace("general_settings:", "{{- if .Values.secure }}\ngeneral_settings:").concat("{{- end }}\n"),
  ],
])("a config that %s cannot be reviewed", (_, after) => {
  expect(risks(configMap(LIVE), configMap(after))).toMatchObject([
    { code: "hidden_value", path: 'data["config.yaml"]' },
  ]);
});

test("a Bifrost config in a ConfigMap gets Bifrost's rules", () => {
  const bifrost = (on) =>
    configMap(
      `${JSON.stringify({ providers: { openai: { keys: [] } }, client: { enforce_auth_on_inference: on } }, null, 2)}\n`,
    );
  expect(codes(bifrost(true), bifrost(false))).toEqual(["auth_weakened"]);
});
