import { expect, test } from "vitest";
import { FORMATS } from "@/lib/domain/formats/formats";
import { MemoryApp } from "@/lib/domain/testing/configs";
import { findRisks } from "./find-risks";
import { risksOf, swap } from "./testing/table";
import { visibleRisks } from "./visible-risks";

test("a first version has no risks", () => {
  const { document } = new MemoryApp().preview("url: http://llm.example.com\n");
  expect(findRisks(undefined, document, FORMATS.generic)).toEqual([]);
});

test("an address that is sealed whole is a risk, also when it is not being typed", () => {
  const app = new MemoryApp("generic", { always: ["url"], never: [] });
  const { document: before } = app.save("url: https://llm.example.com\n");
  const { document: after } = app.save("url: https://llm.example.net\n");
  expect(findRisks(before, after, FORMATS.generic)).toEqual([
    {
      code: "hidden_value",
      severity: "high",
      path: "url",
      message: "This address is sealed whole, so its host cannot be reviewed",
    },
  ]);
});

test("a sentence is one short line, whatever it quotes", () => {
  const [{ message }] = risksOf("litellm", "include: []\n", swap("[]", `["one\\ntwo\\e[2J${"x".repeat(400)}"]`));
  expect(message).toMatch(/^The included files would now include one two \[2Jx+$/);
  expect(message).toHaveLength(300);
});

test("of more than 100 risks the gravest are shown, and all are kept for the policies", () => {
  const mirrors = Array.from({ length: 150 }, (_, index) => `https://m${index}.example.com`);
  const risks = risksOf("litellm", "mirrors: []\n", swap("[]", `${JSON.stringify(mirrors)}\ninclude: [more.yaml]`));
  const shown = visibleRisks(risks, { kind: "user", role: "admin" });
  expect([risks.length, shown.length]).toEqual([151, 100]);
  expect(shown[0].code).toBe("runs_code");
});

test.each([
  ["limit_raised", "low", "litellm_settings: {max_budget: 100}", "litellm_settings: {max_budget: 120}"],
  ["limit_raised", "medium", "litellm_settings: {max_budget: 100}", "litellm_settings: {max_budget: 0}"],
  ["limit_raised", "low", "litellm_settings: {budget_duration: 30d}", "litellm_settings: {budget_duration: 4w}"],
  ["limit_raised", "medium", "litellm_settings: {budget_duration: 30d}", "litellm_settings: {budget_duration: 1d}"],
  ["new_host", "low", "{}", "mirror: https://llm.models.svc"],
  ["new_host", "low", "{}", "mirror: https://api.openai.com"],
  ["new_host", "medium", "{}", "mirror: https://10.0.0.1.example.com"],
  ["new_host", "medium", "{}", "mirror: https://3221225985"],
  ["insecure_url", "low", "mirror: https://10.0.0.1", "mirror: http://10.0.0.1"],
  ["insecure_url", "medium", "mirror: https://example.com", "mirror: http://example.com"],
  ["unclassified", "low", "{}", "general_settings: {trust_everyone: true}"],
])("%s is %s from %s to %s", (code, severity, before, after) => {
  expect(risksOf("litellm", before, () => after)).toMatchObject([{ code, severity }]);
});

test("a setting that no rule knows is named once, beside the risks of other fields", () => {
  const after = "general_settings: {lanes: [a, b], allow_user_auth: true}";
  expect(risksOf("litellm", "{}", () => after).map(({ path, message }) => `${path}: ${message}`)).toEqual([
    "general_settings.allow_user_auth: The allowance allow_user_auth would be switched on",
    "general_settings.lanes: No rule knows lanes, which may bear on access or guardrails",
  ]);
});
