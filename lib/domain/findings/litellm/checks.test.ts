import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "@/lib/domain/document/parse";
import { findFindings } from "@/lib/domain/findings/find-findings";
import { brief, findingsIn } from "@/lib/domain/findings/testing/findings";
import { LITELLM_CASES, PLAIN } from "@/lib/domain/findings/testing/litellm-cases";
import { litellm } from "@/lib/domain/formats/litellm";
import { SEEDED } from "@/lib/domain/testing/configs";
import { SETTINGS } from "./vocabulary";

const found = (text) => findingsIn("litellm", text);

test.each(LITELLM_CASES)("$name", ({ text, findings }) => {
  expect(found(text).map(brief)).toEqual(findings);
  expect(JSON.stringify(found(text))).not.toMatch(/sample-provider-key|sk-sample-master|123456|REDACTED/);
});

test("a message says what the gateway will do and how to mend it, at the key's line", () => {
  expect(found(PLAIN.replace("general_settings", "general_setting"))).toEqual([
    {
      severity: "error",
      code: "misspelt_key",
      path: "general_setting",
      line: 7,
      message:
        "`general_setting` is not read, so the gateway will take callers who have no key. Did you mean `general_settings`?",
      new: true,
    },
  ]);
});

test.each([
  ["an include", "include: [more.yaml]\n", "an included file"],
  ["a database", "  store_model_in_db: true\n", "the database"],
  ["a database's address", "  database_url: os.environ/DATABASE_URL\n", "the database"],
])("%s lowers a name that leads nowhere to a warning", (_name, lines, source) => {
  expect(found(`${PLAIN}${lines}router_settings:\n  fallbacks: [{ chat: [cat] }]\n`)).toMatchObject([
    {
      severity: "warning",
      message: `The file has no model \`cat\`. Unless ${source} has it, this fallback will never be used. Did you mean \`chat\`?`,
    },
  ]);
});

test.each([
  ["a later model of a known family", PLAIN.replace("openai/gpt-4o", "claude-sonnet-9-1")],
  [
    "a provider of the team's own",
    `${PLAIN.replace("openai/", "ours/")}litellm_settings:\n  custom_provider_map: [{ provider: ours, custom_handler: ours.handler }]`,
  ],
  [
    "a guardrail of a newer release",
    `${PLAIN}guardrails: [{ guardrail_name: a, litellm_params: { guardrail: promptguard, mode: pre_call } }]`,
  ],
  ["a limit from the environment", PLAIN.replace("api_key", "rpm: os.environ/RPM\n      api_key")],
  ["a price in a prompt", PLAIN.replace("api_key", "mock_response: It costs $USD or ${amount}\n      api_key")],
  [
    "a callback that the file sets up",
    `${PLAIN}litellm_settings: { callbacks: [own] }\ncallback_settings:\n  own: { callback_type: generic_api, endpoint: "https://logs.example.com", headers: {} }`,
  ],
])("%s is no finding", (_name, text) => {
  expect(found(text)).toEqual([]);
});

test("no shape of LiteLLM's keys makes a check throw, and every finding has a line of the file", () => {
  const key = fc.oneof(
    fc.constantFrom(...SETTINGS.top.keys(), "litellm_params", "fallbacks", "model_group_alias", "constructor"),
    fc.constantFrom(...Object.values(SETTINGS).flatMap((section) => [...section.keys()])),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom(null, 1, true, "", "chat", "os.environ/", "*", "litellm_content_filter"),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(key, tie("value"), { maxKeys: 6 }),
    ),
  }));
  fc.assert(
    fc.property(fc.dictionary(key, value), (data) => {
      const text = JSON.stringify(data, null, 1);
      for (const { line, message } of findFindings(undefined, parse(text, "pyyaml"), litellm)) {
        expect(line).toBeLessThanOrEqual(text.split("\n").length);
        expect(message).not.toContain("undefined");
      }
    }),
    SEEDED,
  );
});
