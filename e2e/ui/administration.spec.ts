import { PASSWORD } from "@/e2e/support/api";
import { button, confirm, field, link } from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

async function addEntry(scope, label, text) {
  await field(scope, label).fill(text);
  await field(scope, label).press("Enter");
}

test("an admin invites a member and shares one app through a group, and the member's console holds only that", async ({
  admin,
  browserOf,
  openBrowser,
}) => {
  for (const name of ["chat", "payroll"]) await admin.post("/apps", { name, format: "litellm", content: LITELLM });
  const [page, email] = [await browserOf(admin), `new@partner.${admin.domain}`];
  await page.goto("/admin");
  await button(page, "Add a person").click();
  await confirm(page, "Add person", { Name: "Sample newcomer", Email: email });
  const invitation = await page.getByRole("group", { name: "Invitation link" }).locator("code").innerText();

  await page.goto("/admin/groups");
  await button(page, "New group").click();
  await addEntry(page, "Email domains", `partner.${admin.domain}`);
  await expect(page.getByRole("list", { name: "People who match" }).getByRole("listitem")).toHaveText([
    new RegExp(email),
  ]);
  await confirm(page, "Save group", { Name: "partners" });
  await expect(page.getByText("1 person matches · Named in no rule")).toBeVisible();

  await page.goto("/apps/chat/manage");
  await field(page, "Their email").fill(email);
  await expect(page.getByText("No rule names them")).toBeVisible();
  await addEntry(page.getByRole("group", { name: "Who can view the live config" }), "These groups", "partners");
  await button(page, "Save access").click();
  await expect(page.getByText("The rule for viewing admits the group partners")).toBeVisible();
  await field(page, "Always seal").fill("router_settings.tenant\n");
  await button(page, "Save paths").click();
  await expect
    .poll(() => admin.get("/apps/chat/secret-paths"))
    .toEqual({ always: ["router_settings.tenant"], never: [] });

  const newcomer = await openBrowser();
  await newcomer.goto(invitation);
  await expect(button(newcomer, "Set password and sign in")).toBeEnabled();
  await field(newcomer, "Password").fill(PASSWORD);
  await button(newcomer, "Set password and sign in").click();
  await expect(newcomer.getByRole("navigation", { name: "Main" }).getByRole("link")).toHaveText([
    "Apps",
    "My requests",
  ]);
  await expect(newcomer.getByRole("list", { name: "Apps" }).getByRole("listitem")).toHaveText([/chat/]);
  await link(newcomer, "chat").click();
  await expect(newcomer.getByRole("navigation", { name: "App" }).getByRole("link")).toHaveText([
    "Overview",
    "File",
    "My requests",
  ]);
  for (const address of ["/admin/keys", "/audit-log", "/apps/chat/versions/1", "/apps/chat/manage"]) {
    await newcomer.goto(address);
    await expect(newcomer.getByText("This page is not available to you")).toBeVisible();
  }
});

test("the try box marks what a pattern finds, and names one that is too slow", async ({ admin, browserOf }) => {
  const page = await browserOf(admin);
  await page.goto("/admin/categories");
  await button(page, "New category").click();
  await field(page, "Patterns").fill("TICKET-\\d+");
  await field(page, "Try them on").fill(`See TICKET-12 and TICKET-345. ${"a".repeat(60)}!`);
  await expect(page.locator("mark")).toHaveText(["TICKET-12", "TICKET-345"]);
  await field(page, "Patterns").fill("(a+)+$");
  await expect(page.getByText("A pattern was stopped")).toBeVisible();
});

test("markup in names, titles, comments and config values shows as text", async ({
  admin,
  approver,
  nobody,
  browserOf,
}) => {
  const markup = (place) => `</script><img src=x onerror=alert(1) class=injected>${place}`;
  const email = `marked@${admin.domain}`;
  await admin.post("/users", { email, name: markup("person"), role: "admin", password: PASSWORD });
  const author = await nobody.signIn(email);
  await admin.put("/categories/marked", { name: markup("category"), patterns: [markup("pattern")] });
  await admin.put("/groups/marked", { idp_groups: [markup("group")] });
  await admin.post("/keys", { name: markup("key"), scopes: ["config:read"] });
  await admin.addApp({ description: markup("description"), tags: [markup("tag")] }, "native", "forms");
  await admin.addApp("a: 1\n", "generic");
  await author.put("/apps/chat/config", {
    base_version: 1,
    content: { [markup("field")]: markup("value") },
    message: markup("message"),
  });
  const propose = async () =>
    (
      await author.post("/apps/chat/change-requests", {
        ...(await author.changed({ [markup("field")]: markup("proposed") })),
        title: markup("title"),
        description: markup("details"),
      })
    ).id;
  const [rejected, approved] = [await propose(), await propose()];
  await approver.post(`/change-requests/${rejected}/reject`, { reason: markup("reason") });
  await approver.post(`/change-requests/${approved}/approve`, { comment: markup("comment") });

  const page = await browserOf({ email });
  const shown = {
    "/apps": ["description", "tag", "person"],
    "/apps/chat/file": ["field", "proposed"],
    "/apps/chat/versions/2": ["message", "field", "value"],
    "/apps/chat/audit-log": ["message"],
    [`/requests/${rejected}`]: ["title", "details", "reason", "proposed"],
    [`/requests/${approved}`]: ["comment"],
    "/audit-log": ["title", "message"],
    "/admin": ["person"],
    "/admin/groups": ["group"],
    "/admin/keys": ["key"],
    "/admin/categories": ["category"],
  };
  for (const [address, places] of Object.entries(shown)) {
    await page.goto(address);
    for (const place of places)
      await expect(page.locator("body"), address).toContainText(markup(place), { useInnerText: true });
    await expect(page.locator(".injected")).toHaveCount(0);
  }
});
