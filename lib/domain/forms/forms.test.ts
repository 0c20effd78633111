import { describe, expect, test } from "vitest";
import { isNewError } from "@/lib/domain/findings/finding";
import { FORMATS } from "@/lib/domain/formats/formats";
import { openFile } from "@/lib/domain/formats/open-file";
import { dataOf, MemoryApp } from "@/lib/domain/testing/configs";
import { configMap, WRAPPERS } from "@/lib/domain/testing/nested-configs";
import { dataIn, fill, openSheet } from "./testing/fill";

const KEY = "sk-proj-Sample0123456789abcdefghij";
const LITELLM = `model_list:
  # The main model
  - model_name: chat
    litellm_params: &azure
      model: azure/gpt-4o   # pinned
      api_base: https://sample.openai.azure.com
      api_key: ${KEY}
      rpm: 100

  - model_name: spare
    litellm_params:
      <<: *azure
      model: azure/gpt-4o-mini

router_settings:
  fallbacks: [{ chat: [spare] }]
  model_group_alias: { cheap: spare }
`;
const litellm = (...rest) => fill(LITELLM, "litellm", ...rest);

describe("LiteLLM", () => {
  test("a new model is written like its neighbours", () => {
    expect(litellm("add-model", "spare", { name: " no ", model: "o3" })).toEqual({
      summary: "Add the model no",
      text: LITELLM.replace(
        "\nrouter_settings",
        `\n  - model_name: "no"\n    litellm_params:\n      model: azure/o3\n      api_base: https://sample.openai.azure.com\n      api_key: ${KEY}\n\nrouter_settings`,
      ),
    });
  });

  test.for([{ name: "its own file", wrap: (text) => text }, ...WRAPPERS])(
    "in $name a copied marker is accepted, and delivered as the same key",
    ({ wrap }) => {
      const app = new MemoryApp("generic");
      const { text } = fill(app.save(wrap(LITELLM)).text, "generic", "add-model", "chat", { name: "new", model: "o3" });
      expect(text).not.toContain(KEY);
      expect(app.save(text).findings().filter(isNewError)).toEqual([]);
      expect(dataIn(app.deliver(), "generic").config.model_list[2].litellm_params.api_key).toBe(KEY);
    },
  );

  test("removing the model that defines an anchor hands the anchor on", () => {
    const { text } = litellm("remove-model", "chat");
    expect(text).toContain("      <<: &azure\n        model: azure/gpt-4o\n");
    expect(dataOf(text, "litellm").model_list).toEqual(dataOf(LITELLM, "litellm").model_list.slice(1));
  });

  test("a removal says what else names the model, and takes that out", () => {
    expect(openSheet(LITELLM, "litellm", "remove-model", "spare").sheet.notes).toContain(
      "These name it, and are removed with it: the fallbacks of chat, the alias cheap.",
    );
    expect(dataOf(litellm("remove-model", "spare").text, "litellm").router_settings).toEqual({
      fallbacks: [],
      model_group_alias: {},
    });
  });

  test("a key that is replaced everywhere changes at its anchor", () => {
    expect(litellm("key", "spare", { key0: "os.environ/NEW", reach: "all" }).text).toBe(
      LITELLM.replace(KEY, "os.environ/NEW"),
    );
  });

  test("fallbacks go where LiteLLM reads the others", () => {
    const text = LITELLM.replace("router_settings", "litellm_settings");
    expect(fill(text, "litellm", "fallback", "spare", { fallback0: "chat" }).text).toBe(
      text.replace("[spare] }]", "[spare] }, {spare: [chat]}]"),
    );
  });

  test.for([
    ["add-model", { name: "x", model: "anthropic/claude" }, "model", /not for anthropic/],
    ["add-model", { name: "cheap", model: "o3" }, "name", /alias/],
    ["add-model", { name: "a\nb", model: "o3" }, "name", /line break/],
    ["limit", { rpm: "1e3" }, "rpm", /whole number/],
    ["limit", { budget: "0" }, "budget", /above 0/],
    ["limit", { budget: "50" }, "period", /no effect/],
    ["limit", {}, undefined, /nothing would change/],
    ["fallback", { fallback1: "spare" }, "fallback1", /already/],
    ["key", { key0: "[REDACTED:0123456789abcdef]" }, "key0", /marker/],
  ])("%s objects to %j", ([form, answers, input, words]) => {
    expect(litellm(form, "chat", answers)).toEqual({ input, objection: expect.stringMatching(words) });
  });

  test("every faulty answer is reported at once", () => {
    const { input, others } = litellm("limit", "chat", { rpm: "1,000", tpm: "-5", budget: "$50", period: "monthly" });
    expect([input, ...others.map((other) => other.input)]).toEqual(["rpm", "tpm", "budget", "period"]);
  });

  test("a blanked limit that is inherited is overridden, and the merge key stays", () => {
    const { text } = litellm("limit", "spare", { rpm: "" });
    expect(text).toBe(LITELLM.replace("gpt-4o-mini\n", "gpt-4o-mini\n      rpm: null\n"));
    expect(
      new MemoryApp("litellm")
        .save(text)
        .findings()
        .filter(({ path }) => path.endsWith("rpm")),
    ).toEqual([]);
  });

  test.for([
    ["", "  # the cheap one\n  # ask before raising its limit\n"],
    ["  # --- Cheap ---\n", "  # the cheap one\n"],
    ["  # Our chat models\n", ""],
    ["  # OpenAI\n", ""],
    ["  # Apart\n\n", ""],
    ["  # - model_name: old\n  #   litellm_params: {}\n", "  # the cheap one\n"],
  ])("removing a model keeps %j and takes %j", ([kept, own]) => {
    const item = (name) => `  - model_name: ${name}\n    litellm_params: {model: openai/${name}}\n`;
    const text = `model_list:\n${kept}${own}${item("a")}    # rpm: 5\n${item("b")}`;
    expect(fill(text, "litellm", "remove-model", "a").text).toBe(`model_list:\n${kept}${item("b")}`);
  });

  test("a template with conditions has no forms", () => {
    const text = configMap(
      LITELLM.replace("      rpm: 100", "      {{- if .Values.limit }}\n      rpm: 100\n      {{- end }}"),
    );
    expect(openFile(text, FORMATS.generic).configs).toMatchObject([{ isTemplate: true, forms: [] }]);
  });
});

describe("Bifrost", () => {
  const write = (key, rest = {}) =>
    JSON.stringify({ providers: { azure: { keys: [{ name: "main", value: "env.KEY", ...key }] } }, ...rest }, null, 2);
  const add = (text) => fill(text, "bifrost", "add-model", "azure, key main", { name: "o3" });
  const keyIn = ({ text }) => JSON.parse(text).providers.azure.keys[0];

  test("a key that serves every model is not narrowed to the new one", () => {
    expect(add(write({ models: [] })).objection).toMatch(/already/);
    expect(keyIn(add(write({ models: [], azure_key_config: { deployments: {} } })))).toMatchObject({
      models: [],
      azure_key_config: { deployments: { o3: "o3" } },
    });
    expect(keyIn(add(write({ models: [] }, { version: 2 }))).models).toEqual(["o3"]);
  });

  test("a barred model can be added again", () => {
    const { text } = fill(write({ models: ["o3"] }), "bifrost", "remove-model", "azure/o3");
    expect(keyIn(add(text))).toMatchObject({ models: ["o3"], blacklisted_models: [] });
  });

  test("a virtual key gets a rate limit of its own", () => {
    const text = write({}, { governance: { virtual_keys: [{ id: "v", name: "Web" }] } });
    const answers = { request_max_limit: "5", request_reset_duration: "1m" };
    expect(
      JSON.parse(fill(text, "bifrost", "limit", "Virtual key Web, which has no rate limit", answers).text).governance,
    ).toEqual({
      virtual_keys: [{ id: "v", name: "Web", rate_limit_id: "limit-web" }],
      rate_limits: [{ id: "limit-web", request_max_limit: 5, request_reset_duration: "1m" }],
    });
  });
});
