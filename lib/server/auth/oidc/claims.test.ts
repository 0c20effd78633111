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
  ["nowhere", {}, { email }, false],
])("an email's verification %s", (_name, idToken, userinfo, isEmailVerified) => {
  expect(identityFrom({ iss: "i", sub: "s", ...idToken }, userinfo, CLAIMS)).toMatchObject({ email, isEmailVerified });
});

test("userinfo cannot replace the identity, and odd claims become storable", () => {
  const identity = identityFrom({ iss: "i", sub: "s" }, { iss: "x", name: "A\0B", groups: ["b", 7, "a", "b"] }, CLAIMS);
  expect(identity).toMatchObject({ issuer: "i", subject: "s", name: "AB", groups: ["a", "b"], isEmailVerified: false });
});
