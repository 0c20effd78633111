import { expect, test } from "vitest";
import { identityFrom } from "./claims";

const CLAIMS = { groupsClaim: "groups", verifiedClaim: "email_verified" };
const [email, other] = ["one@example.com", "other@example.com"];

test.each([
  ["in userinfo", {}, { email, email_verified: true }, true],
  ["as text", {}, { email, email_verified: "true" }, true],
  ["in the ID token, for the same address", { email: email.toUpperCase(), email_verified: true }, { email }, true],
  ["in the ID token, for another address", { email: other, email_verified: true }, { email }, false],
  ["taken back in userinfo", { email, email_verified: true }, { email, email_verified: false }, false],
  ["as the text false", {}, { email, email_verified: "false" }, false],
  ["as the text 1", { email, email_verified: "1" }, {}, true],
  ["as the number 1", { email, email_verified: 1 }, {}, true],
  ["as the text True", { email, email_verified: "True" }, {}, true],
  ["as the text 0", { email, email_verified: "0" }, {}, false],
  ["as a list", { email, email_verified: [true] }, {}, false],
  ["nowhere", {}, { email }, false],
])("an email's verification %s", (_name, idToken, userinfo, isEmailVerified) => {
  expect(identityFrom({ iss: "i", sub: "s", ...idToken }, userinfo, CLAIMS)).toMatchObject({ email, isEmailVerified });
});

test("userinfo cannot replace the identity, and odd claims become storable", () => {
  const identity = identityFrom({ iss: "i", sub: "s" }, { iss: "x", name: "A\0B", groups: ["b", 7, "a", "b"] }, CLAIMS);
  expect(identity).toMatchObject({ issuer: "i", subject: "s", name: "AB", groups: ["a", "b"], isEmailVerified: false });
});

const ELSEWHERE = { _claim_names: { groups: "src1" } };

test.each([
  ["absent", {}, {}, false, null],
  ["named as held elsewhere", ELSEWHERE, {}, false, "overage"],
  ["named so in one answer only", ELSEWHERE, { _claim_names: { address: "src2" } }, false, "overage"],
  ["named so beside an empty list", {}, { ...ELSEWHERE, groups: [] }, false, "overage"],
  ["named so, and listed by userinfo", ELSEWHERE, { groups: ["a"] }, false, null],
  ["absent, with another claim held elsewhere", { _claim_names: { address: "src1" } }, {}, false, null],
  ["only hinted at", { hasgroups: true }, {}, false, "overage"],
  ["only hinted at, as text", { hasgroups: "true" }, {}, false, "overage"],
  ["objects", { groups: [{ name: "a" }] }, {}, false, "unreadable"],
  ["absent without their scope", {}, {}, true, "scope_missing"],
  ["an empty list without their scope", { groups: [] }, {}, true, null],
])("groups that are %s", (_name, idToken, userinfo, isScopeMissing, cause) => {
  expect(identityFrom(idToken, userinfo, CLAIMS, isScopeMissing).unknownGroups).toBe(cause);
});
