import { expect, test } from "vitest";
import { safeDestination } from "./destination";
import { memberAccess, NOBODY } from "./rules";

const ME = "member@example.com";

test.each([
  ["nobody by default", {}, {}, false, false],
  ["view by email", { emails: [ME] }, {}, true, false],
  ["view by group", { groups: ["search"] }, {}, true, false],
  ["request implies view", {}, { everyone: true }, true, true],
  ["a denial beats a name", { emails: [ME], deny_groups: ["search"] }, {}, false, false],
  ["a denial of view beats request", { deny_emails: [ME] }, { emails: [ME] }, false, false],
  ["a denial of request leaves view", { everyone: true }, { everyone: true, deny_emails: [ME] }, true, false],
])("%s", (_name, viewRule, requestRule, view, request) => {
  const rules = { view: { ...NOBODY, ...viewRule }, request: { ...NOBODY, ...requestRule } };
  expect(memberAccess(rules, { email: ME, groups: ["search"] })).toEqual({ view, request });
});

test.each([
  ["/apps/a?tab=requests", "/apps/a?tab=requests"],
  ["", "/"],
  ["https://elsewhere.example/", "/"],
  ["//elsewhere.example", "/"],
  ["/\\elsewhere.example", "/"],
  ["/.//elsewhere.example", "/"],
  ["/\t/elsewhere.example", "/"],
  ["javascript:alert(1)", "/"],
])("after signing in, %j leads to %s", (requested, expected) => expect(safeDestination(requested)).toBe(expected));
