import { expect, test } from "vitest";
import { clientAddress, parseRange } from "./addresses";
import { safeDestination } from "./destination";
import { findMembership, whyInGroup } from "./groups";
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

test.each([
  ["an untrusted peer's word counts for nothing", "203.0.113.9", "198.51.100.1", "203.0.113.9"],
  ["a trusted proxy names the client", "::ffff:10.0.0.2", "198.51.100.1", "198.51.100.1"],
  ["what the client put in front is ignored", "10.0.0.2", "10.0.0.5, 198.51.100.1, 10.0.0.3", "198.51.100.1"],
  ["ports are dropped", "10.0.0.2", "[2001:DB8::7]:4711, 10.0.0.3:80", "2001:db8::7"],
  ["nonsense ends the walk", "10.0.0.2", "198.51.100.1, unknown", "10.0.0.2"],
  ["no header", "10.0.0.2", "", "10.0.0.2"],
])("%s", (_name, peer, forwardedFor, client) => {
  expect(clientAddress(peer, forwardedFor, [parseRange("10.0.0.0/8"), parseRange("::1")])).toBe(client);
});

test.each([
  [{ domains: ["example.com"] }, "email at example.com"],
  [{ domains: ["ample.com", "com"] }, undefined],
  [{ idp_groups: ["Search"] }, "in Search at the identity provider"],
  [{ emails: [ME] }, "listed by email"],
])("the group %j: %s", (definition, reason) => {
  expect(
    whyInGroup({ emails: [], domains: [], idp_groups: [], ...definition }, { email: ME, idpGroups: ["Search"] }),
  ).toBe(reason);
});

test("a group that someone may be in denies them and does not admit them", () => {
  const person = { email: ME, groups: [], unconfirmedGroups: ["search"] };
  const access = (view, request) =>
    memberAccess({ view: { ...NOBODY, ...view }, request: { ...NOBODY, ...request } }, person);
  expect(access({ groups: ["search"] }, { groups: ["search"] })).toEqual({ view: false, request: false });
  expect(access({ deny_groups: ["search"] }, { emails: [ME] })).toEqual({ view: false, request: false });
  expect(access({ everyone: true }, { everyone: true, deny_groups: ["search"] })).toEqual({
    view: true,
    request: false,
  });
});

test("unknown groups leave in doubt only a group that takes members from the provider", () => {
  const person = { email: ME, idpGroups: [], unknownGroups: "overage" };
  const find = (definition) => findMembership("g", { emails: [], domains: [], idp_groups: [], ...definition }, person);
  expect(find({ idp_groups: ["Search"] }).isUnconfirmed).toBe(true);
  expect(find({ idp_groups: ["Search"], emails: [ME] })).toEqual({ group: "g", reason: "listed by email" });
  expect(find({ domains: ["other.example"] })).toBeUndefined();
});
