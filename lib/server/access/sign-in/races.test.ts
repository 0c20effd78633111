import { expect } from "vitest";
import { createUser } from "@/lib/server/access/people/create-user";
import { acceptInvitation, inviteAgain } from "@/lib/server/access/people/invitations";
import { unlinkIdentity } from "@/lib/server/access/people/unlink-identity";
import { updateUser } from "@/lib/server/access/people/update-user";
import { test } from "@/testing/database";
import { stageRace } from "@/testing/locks";
import { authenticateSession } from "./authenticate";
import { createOwnToken } from "./own-sessions";
import { changePassword, resetPassword } from "./set-password";
import { startSession } from "./start-session";

const password = "test-password";
const COLLEAGUE = { email: "colleague@example.com", name: "Test colleague", role: "member" };

const WITHDRAWALS = {
  reset: (ctx, user) => resetPassword(ctx, user, "another-password"),
  disabling: (ctx, { id }) => updateUser(ctx, id, { disabled: true }),
  unlinking: (ctx, { id }) => unlinkIdentity(ctx, id),
};
const USES = {
  "a sign-in by password": (ctx, user) => startSession(ctx, user, { kind: "token", method: "password" }),
  "a single sign-on": (ctx, user) => startSession(ctx, user, { kind: "browser", method: "oidc" }),
  "a new token": (ctx) => createOwnToken(ctx, "Script"),
  "a change of password": (ctx) => changePassword(ctx, { current_password: password, new_password: "third-password" }),
};

test.for([
  ["a sign-in by password", "reset", "unauthorized"],
  ["a sign-in by password", "disabling", "unauthorized"],
  ["a single sign-on", "unlinking", "unauthorized"],
  ["a new token", "reset", "unauthorized"],
  ["a change of password", "reset", "invalid_request"],
])("%s does not outlive a simultaneous %s", async ([use, withdrawal, outcome], { admin, pool }) => {
  const { id } = await createUser(admin, { ...COLLEAGUE, password });
  const user = await admin.db.user.update({ where: { id }, data: { oidcIssuer: "issuer", oidcSubject: "subject" } });
  const { token } = await startSession(admin, user, { kind: "browser", method: "password" });
  const own = await authenticateSession(admin, token, "browser");
  const race = { first: (inside) => WITHDRAWALS[withdrawal](inside, user), rival: () => USES[use](own, user) };
  expect(await stageRace(admin, pool, race)).toBe(outcome);
  expect(await admin.db.session.count({ where: { expiresAt: { gt: new Date() } } })).toBe(0);
});

async function invite(admin) {
  const { id, invite_url: link } = await createUser(admin, COLLEAGUE);
  return { id, accept: (ctx) => acceptInvitation(ctx, { token: link.split("=")[1], password }) };
}

test("an invitation that is accepted while its person is being disabled waits its turn", async ({ admin, pool }) => {
  const { id, accept } = await invite(admin);
  const race = {
    first: ({ db }) => db.user.update({ where: { id }, data: { disabled: true } }),
    rival: () => accept(admin),
    last: (inside) => updateUser(inside, id, { disabled: true }),
  };
  expect(await stageRace(admin, pool, race)).toBe("unauthorized");
});

test("nobody is invited again while they accept", async ({ admin, pool }) => {
  const { id, accept } = await invite(admin);
  expect(await stageRace(admin, pool, { first: accept, rival: () => inviteAgain(admin, id) })).toBe("in_use");
  expect(await admin.db.invitation.count()).toBe(0);
});
