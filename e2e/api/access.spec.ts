import { PASSWORD, replacing } from "@/e2e/support/api";
import { tablesHolding } from "@/e2e/support/database";
import { expect, serverLog, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

const SLOWER = replacing("timeout: 30", "timeout: 60");

test("a role change, a disabled user and a revoked key count from the next request", async ({
  admin,
  approver,
  nobody,
  events,
}) => {
  await admin.addApp(LITELLM);
  const cookie = await nobody.cookieOf(approver.email);
  const history = async () => [
    await approver.outcome("GET", "/apps/chat/versions"),
    await nobody.outcome("GET", "/apps/chat/versions", undefined, { cookie }),
  ];
  expect(await history()).toEqual(["200", "200"]);
  await admin.patch(`/users/${approver.id}`, { role: "member" });
  expect(await history()).toEqual(["403 forbidden", "403 forbidden"]);
  await admin.patch(`/users/${approver.id}`, { role: "approver", disabled: true });
  expect(await history()).toEqual(["401 unauthorized", "401 unauthorized"]);
  expect(await nobody.outcome("POST", "/tokens", { email: approver.email, password: PASSWORD })).toBe(
    "401 unauthorized",
  );

  const key = await admin.key(["config:deliver"], "chat");
  expect(await key.outcome("GET", "/apps/chat/live")).toBe("200");
  await admin.delete(`/keys/${key.id}`);
  expect(await key.outcome("GET", "/apps/chat/live")).toBe("401 unauthorized");
  const refusals = (await events()).filter(({ outcome }) => outcome === "failure");
  expect(refusals.map(({ eventName, reason }) => `${eventName} ${reason.reasonCode}`)).toEqual([
    "access.denied forbidden",
    "access.denied forbidden",
    "session.refused expired",
    "session.refused unauthorized",
    "session.refused revoked",
  ]);
});

test("nobody approves their own request, by promotion or through a key", async ({ admin, member }) => {
  await admin.addApp(LITELLM);
  const own = await member.propose(SLOWER);
  await admin.patch(`/users/${member.id}`, { role: "admin" });
  const key = await member.key(["requests:submit", "config:read", "config:write"]);
  const byKey = await key.propose(SLOWER);
  for (const { id } of [own, byKey]) {
    expect(await member.outcome("POST", `/change-requests/${id}/approve`, {})).toBe("403 self_approval");
    expect(await member.outcome("POST", `/change-requests/${id}/reject`, { reason: "No" })).toBe("403 self_approval");
    expect(await key.outcome("POST", `/change-requests/${id}/approve`, {})).toBe("403 forbidden");
  }
  expect((await admin.get("/apps/chat")).live_version).toBe(1);
  expect((await admin.post(`/change-requests/${byKey.id}/approve`, {})).status).toBe("approved");
});

test("the last admin stays, also when two admins demote each other at once", async ({ admin, addPerson }) => {
  expect(await admin.outcome("PATCH", `/users/${admin.id}`, { role: "member" })).toBe("409 in_use");
  expect(await admin.outcome("PATCH", `/users/${admin.id}`, { disabled: true })).toBe("409 in_use");
  const second = await addPerson("admin", "second");
  const outcomes = await Promise.all([
    admin.outcome("PATCH", `/users/${second.id}`, { role: "member" }),
    second.outcome("PATCH", `/users/${admin.id}`, { role: "member" }),
  ]);
  expect(outcomes.filter((outcome) => outcome === "200")).toHaveLength(1);
});

test("a group's members are whoever matches now, a denial wins, and the explanation agrees", async ({
  admin,
  member,
}) => {
  await admin.post("/apps", { name: "chat", format: "litellm", content: LITELLM });
  expect(await admin.outcome("PUT", "/apps/chat/access", { view: { deny_groups: ["staff"] } })).toBe(
    "400 invalid_request",
  );
  await admin.put("/groups/leavers", {});
  expect(await admin.put("/groups/staff", { domains: [`@${admin.domain.toUpperCase()}`] })).toMatchObject({
    domains: [admin.domain],
    member_count: 2,
  });
  await admin.put("/apps/chat/access", { request: { groups: ["staff"] }, view: { deny_groups: ["leavers"] } });
  const why = () => admin.get(`/apps/chat/access/explanation?email=${member.email}`);
  const admission = `The rule for requesting admits the group staff (email at ${admin.domain}).`;
  expect((await member.propose(SLOWER)).status).toBe("pending");
  expect(await why()).toEqual({ view: true, request: true, reasons: [admission] });

  await admin.put("/groups/leavers", { emails: [member.email] });
  expect(await member.outcome("GET", "/apps/chat/config")).toBe("404 not_found");
  expect((await member.get("/apps")).items).toEqual([]);
  expect(await why()).toEqual({
    view: false,
    request: false,
    reasons: ["The rule for viewing denies the group leavers (listed by email), and a denial wins.", admission],
  });
  expect(await admin.outcome("DELETE", "/groups/leavers")).toBe("409 in_use");
});

test("a cookie changes nothing from another site, and nothing is cached or framed", async ({
  admin,
  nobody,
  baseURL,
}) => {
  await admin.addApp(LITELLM);
  const cookie = await nobody.cookieOf(admin.email);
  const rename = (headers) => nobody.outcome("PATCH", "/apps/chat", { required_approvals: 2 }, { cookie, ...headers });
  for (const headers of [
    { origin: "https://elsewhere.example" },
    { origin: "null" },
    { "sec-fetch-site": "same-site" },
  ])
    expect(await rename(headers)).toBe("403 forbidden");
  expect((await admin.get("/apps/chat")).required_approvals).toBe(1);
  expect(await rename({ origin: baseURL })).toBe("200");

  const { token } = await admin.key(["config:deliver"], "chat");
  const answers = await Promise.all([
    fetch(`${baseURL}/api/v1/apps/chat/live`, { headers: { authorization: `Bearer ${token}` } }),
    ...["/api/v1/apps/chat/config", "/api/auth/session", "/apps/chat"].map((path) =>
      fetch(baseURL + path, { headers: { cookie } }),
    ),
  ]);
  for (const { status, headers } of answers) {
    expect([status, headers.get("x-content-type-options")]).toEqual([200, "nosniff"]);
    expect(headers.get("cache-control")).toContain("no-store");
    expect(headers.get("content-security-policy")).toMatch(/script-src 'nonce-.*frame-ancestors 'none'/);
    expect(headers.get("content-security-policy")).not.toContain("unsafe");
  }
});

test("a pattern that backtracks for ever is stopped and named", async ({ admin }) => {
  const trial = await admin.post("/category-checks", { patterns: ["!", "^(a+)+$", "a"], text: `${"a".repeat(100)}!` });
  expect(trial).toEqual({ matches: [{ pattern: 0, start: 100, end: 101 }], too_slow: 1 });
});

test("an invitation works once, expires, and is replaced by the next", async ({ admin, nobody, pool }) => {
  const user = await admin.post("/users", { email: `new@${admin.domain}`, name: "Sample newcomer", role: "member" });
  const again = async () => (await admin.post(`/users/${user.id}/invitation`)).invite_url;
  const accept = (url) =>
    nobody.outcome("POST", "/invitations/accept", {
      token: new URL(url).searchParams.get("token"),
      password: PASSWORD,
    });
  const second = await again();
  expect(await accept(user.invite_url)).toBe("401 unauthorized");
  await pool.query("UPDATE invitations SET expires_at = now() WHERE user_id = $1", [user.id]);
  expect(await accept(second)).toBe("401 unauthorized");
  const third = await again();
  expect((await Promise.all([accept(third), accept(third)])).sort()).toEqual(["200", "401 unauthorized"]);
  await nobody.signIn(user.email);
  expect(await admin.outcome("POST", `/users/${user.id}/invitation`)).toBe("409 in_use");
});

test("changing a password needs the old one and ends other sessions, and no credential is kept or logged", async ({
  member,
  nobody,
  pool,
}) => {
  const [next, typedAsEmail] = [`next-${member.id}`, `typo-${member.id}@example.com`];
  const other = await nobody.signIn(member.email);
  expect(await member.outcome("PUT", "/me/password", { current_password: next, new_password: next })).toBe(
    "400 invalid_request",
  );
  await member.put("/me/password", { current_password: PASSWORD, new_password: next });
  expect([await member.outcome("GET", "/me"), await other.outcome("GET", "/me")]).toEqual(["200", "401 unauthorized"]);
  expect(await nobody.outcome("POST", "/tokens", { email: member.email, password: PASSWORD })).toBe("401 unauthorized");
  await nobody.send("POST", "/tokens", { email: typedAsEmail, password: next, tenant: member.email.split(/[@.]/)[1] });
  for (const credential of [next, typedAsEmail, (await nobody.signIn(member.email, next)).token]) {
    expect(await tablesHolding(pool, credential)).toEqual([]);
    expect(serverLog()).not.toContain(credential);
  }
});

test("the eleventh wrong password is limited, alike for an account and for none, whatever address is claimed", async ({
  admin,
  nobody,
}) => {
  async function guesses(email) {
    const answers = [];
    for (let count = 0; count < 11; count++) {
      const headers = { "x-forwarded-for": `203.0.113.${count}`, "x-gatebook-client-address": `203.0.113.${count}` };
      answers.push(await nobody.send("POST", "/tokens", { email, password: "wrong" }, headers));
    }
    expect(Number(answers[10].headers.get("retry-after"))).toBeGreaterThan(800);
    return answers.map(({ status, error }) => [status, error.message]);
  }
  const [known, unknown] = await Promise.all([guesses(admin.email), guesses(`nobody@${admin.domain}`)]);
  expect(known.map(([status]) => status)).toEqual([...Array(10).fill(401), 429]);
  expect(known).toEqual(unknown);
  expect(await nobody.cookieOf(admin.email)).not.toContain("session");
});
