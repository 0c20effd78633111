import { PASSWORD } from "@/e2e/support/api";
import { button, confirm, field, link, retype, toast } from "@/e2e/support/console";
import { test as base, expect } from "@/e2e/support/fixtures";
import { startIdentityProvider } from "@/e2e/support/identity-provider";
import { LITELLM } from "@/e2e/support/samples";

const test = base.extend({
  provider: async ({ playwright: _ }, provide) => {
    const provider = await startIdentityProvider();
    await provide(provider);
    provider.close();
  },
  /** Starts a Gatebook that signs people into the test's tenant, and returns a function that signs one in. */
  startSite: ({ provider, replica, admin, openBrowser }, provide) =>
    provide(async (more, client) => {
      const site = await replica({ ...provider.settings, OIDC_TENANT: admin.tenant, ...more });
      provider.serve(site.url, client);
      site.signOn = async (subject, { start = "/", beforeStarting, beforeReturning } = {}) => {
        const page = await openBrowser({ baseURL: site.url });
        await beforeStarting?.(page);
        await page.goto(start);
        await button(page, "Continue with single sign-on").click();
        await field(page, "Subject").fill(subject);
        await beforeReturning?.(page);
        await button(page, "Continue").click();
        await page.waitForURL(`${site.url}/**`);
        return page;
      };
      return site;
    }),
});

const verified = (email, more) => ({ email, email_verified: true, name: "Sample colleague", ...more });
const me = async (page) => (await page.request.get("/api/v1/me")).json();

test("a newcomer is a member in the provider's groups, and a version carries the identity, not the email", async ({
  admin,
  provider,
  startSite,
  events,
}) => {
  const site = await startSite();
  await admin.post("/apps", { name: "chat", format: "litellm", content: LITELLM });
  await admin.put("/groups/platform", { idp_groups: ["Platform team"] });
  await admin.put("/apps/chat/access", { view: { groups: ["platform"] } });
  provider.accounts.one = verified(`first@${admin.domain}`, { groups: ["Platform team"] });
  const asMember = await site.signOn("one", { start: "/sign-in?next=//elsewhere.example" });
  await expect(link(asMember, "chat")).toBeVisible();
  const { id, role } = await me(asMember);
  expect(role).toBe("member");

  const email = `renamed@${admin.domain}`;
  provider.accounts.one = verified(email);
  const page = await site.signOn("one", { start: "/apps/chat/file" });
  await expect(page.getByRole("heading", { name: "Not found" })).toBeVisible();
  await admin.patch(`/users/${id}`, { role: "approver" });
  await page.reload();
  await retype(page, "timeout", "timeout: 45");
  await button(page, "Review and save…").click();
  await confirm(page, /^Save/);
  await expect(toast(page, "Saved as v2")).toBeVisible();
  expect((await admin.get("/apps/chat/versions/2")).actor).toEqual({
    type: "user",
    id,
    email,
    name: "Sample colleague",
  });
  expect((await events()).find(({ eventName }) => eventName === "user.identity_linked")).toMatchObject({
    target: { id },
    details: { issuer: provider.issuer, subject: "one" },
  });
});

test("a wrong state, an unverified email, a disabled user and a second identity are each refused in plain words", async ({
  admin,
  approver,
  member,
  provider,
  startSite,
  events,
}) => {
  const site = await startSite();
  Object.assign(provider.accounts, {
    approver: verified(approver.email),
    successor: verified(approver.email),
    impostor: verified(admin.email, { email_verified: false }),
    member: verified(member.email),
  });
  await admin.patch(`/users/${member.id}`, { disabled: true });
  const linked = await site.signOn("approver");
  expect(await me(linked)).toMatchObject({ id: approver.id, role: "approver" });
  expect(await approver.outcome("GET", "/me")).toBe("401 unauthorized");
  expect(await site.api.outcome("POST", "/tokens", { email: approver.email, password: PASSWORD })).toBe(
    "401 unauthorized",
  );

  // A second sign-in in the same browser replaces the state that the first one waits for.
  async function startAnother(page) {
    const csrf = await (await page.request.get("/api/auth/csrf")).json();
    await page.request.post("/api/auth/signin/oidc", { form: { ...csrf, json: "true" } });
  }
  const refusals = [
    ["approver", "does not belong to a sign-in that this browser started", startAnother],
    ["impostor", "has not verified your email address"],
    ["member", "This account is disabled"],
    ["successor", "linked to another identity"],
    ["nobody", "refused or cancelled"],
  ];
  for (const [subject, message, beforeReturning] of refusals) {
    const page = await site.signOn(subject, { beforeReturning });
    await expect(page.getByRole("main").getByRole("alert")).toContainText(message);
    expect((await me(page)).error.code).toBe("unauthorized");
  }
  const recorded = (await events()).filter(
    ({ eventName, details }) => eventName === "session.refused" && details.method === "oidc",
  );
  expect(recorded.map(({ reason }) => reason.reasonCode)).toEqual([
    "WrongState",
    "UnverifiedEmail",
    "Disabled",
    "OtherIdentity",
    "ProviderRefused",
  ]);

  await admin.delete(`/users/${approver.id}/identity`);
  expect((await me(await site.signOn("successor"))).id).toBe(approver.id);
});

test("with passwords off, only single sign-on is offered or accepted, and tokens come from the console", async ({
  admin,
  provider,
  startSite,
  openBrowser,
}) => {
  const site = await startSite({ GATEBOOK_PASSWORDS: "off" });
  expect(await site.api.outcome("POST", "/tokens", { email: admin.email, password: PASSWORD })).toBe("403 forbidden");
  expect(await site.api.cookieOf(admin.email)).not.toContain("session");
  const visitor = await openBrowser({ baseURL: site.url });
  await visitor.goto("/");
  await expect(visitor.getByRole("button")).toHaveText(["Continue with single sign-on"]);

  provider.accounts.admin = verified(admin.email);
  const page = await site.signOn("admin", { start: "/account" });
  await button(page, "New token").click();
  await confirm(page, "Create token", { Name: "Sample script" });
  const token = await page.getByRole("group", { name: "Personal token" }).locator("code").innerText();
  expect((await site.api.as(token).get("/me")).id).toBe(admin.id);
  await expect(page.getByLabel("Current password")).toHaveCount(0);
});

/** Everyone may see and ask to change `chat`, except the provider's contractors. Nobody is kept from `open`. */
async function denyContractors(admin) {
  await admin.put("/groups/contractors", { idp_groups: ["Contractors"] });
  for (const [name, denied] of [
    ["chat", ["contractors"]],
    ["open", []],
  ]) {
    await admin.post("/apps", { name, format: "litellm", content: LITELLM });
    await admin.put(`/apps/${name}/access`, {
      view: { everyone: true, deny_groups: denied },
      request: { everyone: true },
    });
  }
}

const appsOf = async (page) =>
  (await (await page.request.get("/api/v1/apps")).json()).items.map(({ name }) => name).sort();

test("groups that Entra leaves out pass no denial, also with an older token, and the admin is told why", async ({
  admin,
  provider,
  startSite,
  browserOf,
}) => {
  const site = await startSite({ OIDC_VERIFIED_CLAIM: "xms_edov" });
  await denyContractors(admin);
  const email = `colleague@${admin.domain}`;
  const signOn = (claims) => {
    provider.accounts.one = { email, xms_edov: "1", name: "Sample colleague", ...claims };
    return site.signOn("one");
  };
  const earlier = await signOn({ groups: ["Staff"] });
  expect(await appsOf(earlier)).toEqual(["chat", "open"]);
  const holder = site.api.as((await (await earlier.request.post("/api/v1/me/tokens", { data: {} })).json()).token);

  const elsewhere = {
    _claim_names: { groups: "src1" },
    _claim_sources: { src1: { endpoint: `${provider.issuer}/groups` } },
  };
  for (const overage of [{ hasgroups: true }, elsewhere]) {
    expect(await appsOf(await signOn(overage))).toEqual(["open"]);
    expect(await holder.outcome("GET", "/apps/chat/config")).toBe("404 not_found");
    expect(await holder.outcome("POST", "/apps/chat/change-requests", {})).toBe("404 not_found");
  }

  const page = await browserOf(admin);
  await page.goto("/admin");
  await expect(page.getByRole("listitem").filter({ hasText: email })).toContainText(
    /Groups unknown.*left their groups out/,
  );
  await page.goto("/apps/chat/manage");
  await field(page, "Their email").fill(email);
  await expect(page.getByRole("status").filter({ hasText: "Cannot view" })).toContainText(
    /denies the group contractors \(they may be in it.*left their groups out/,
  );

  await signOn({});
  expect(await holder.outcome("GET", "/apps/chat/config")).toBe("200");
});

test("a groups scope that the provider lists and the client lacks is left out, and the groups are then unknown", async ({
  admin,
  provider,
  startSite,
}) => {
  const site = await startSite({}, { scope: "openid email profile" });
  await denyContractors(admin);
  provider.accounts.one = verified(`colleague@${admin.domain}`, { groups: ["Contractors"] });
  const page = await site.signOn("one", { start: "/apps/open" });
  await expect(page).toHaveURL(`${site.url}/apps/open`);
  expect(await appsOf(page)).toEqual(["open"]);
  expect((await admin.get("/users?search=colleague")).items[0].groups_unknown).toContain("groups scope");
});

test.describe("a scope that cannot be left out is refused by name", () => {
  for (const [settings, scope] of [
    [{ OIDC_SCOPES: "openid email groups" }, "openid email"],
    [{}, "openid"],
  ])
    test(`for a client with ${scope}`, async ({ startSite, openBrowser }) => {
      const page = await openBrowser({ baseURL: (await startSite(settings, { scope })).url });
      await page.goto("/");
      await button(page, "Continue with single sign-on").click();
      await expect(page.getByRole("main").getByRole("alert")).toContainText("refused a scope");
    });
});

test("a sign-in whose address has lost the groups scope passes no denial", async ({ admin, provider, startSite }) => {
  const site = await startSite();
  await denyContractors(admin);
  provider.accounts.one = verified(`colleague@${admin.domain}`, { groups: ["Contractors"] });
  const beforeStarting = (page) =>
    page.route(`${provider.issuer}/auth?*`, (route) =>
      route.continue({ url: route.request().url().replace("%20groups", "") }),
    );
  expect(await appsOf(await site.signOn("one", { beforeStarting }))).toEqual(["open"]);
  expect((await admin.get("/users?search=colleague")).items[0].groups_unknown).toContain("groups scope");
});
