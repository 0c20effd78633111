import path from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { button, link, retype } from "@/e2e/support/console";
import { expect, signIn, test } from "@/e2e/support/fixtures";
import { COMMAND } from "@/e2e/support/gatebook";

const WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];
/** Colour and layout do not depend on each other, so two looks cover light and dark, wide and narrow. */
const LOOKS = [
  ["dark", 390],
  ["light", 1280],
];

/** Checks the page as it is now. With SCREENSHOTS set to a folder, a picture of each look is saved there. */
async function inspect(page, name) {
  await expect(page.locator("h1")).toBeVisible();
  await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);
  await expect(page).toHaveTitle(/Gatebook/);
  for (const [colorScheme, width] of LOOKS) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 860 });
    const label = `${name}-${colorScheme}-${width}`;
    // The pages have no frames, so axe need not open a second page to gather its results.
    const { violations } = await new AxeBuilder({ page })
      .options({ resultTypes: ["violations"] })
      .withTags(WCAG)
      .setLegacyMode()
      .analyze();
    expect
      .soft(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        label,
      )
      .toEqual([]);
    expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), label).toBeLessThanOrEqual(width);
    if (process.env.SCREENSHOTS) await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${label}.png`) });
  }
}

async function inspectDialog(page, opener, name) {
  await button(page, opener).first().click();
  await inspect(page, name);
  await button(page.getByRole("dialog"), "Close").click();
}

async function visit(page, address, name) {
  await page.goto(address);
  await inspect(page, name);
}

async function enterDemo(own, openBrowser, role) {
  const server = await own.start({}, [process.execPath, COMMAND, "start", "--demo"]);
  const [, email, password] = new RegExp(`${role} +(\\S+@\\S+) +(\\S+)`).exec(server.output());
  const page = await openBrowser({ baseURL: server.url });
  await page.goto("/");
  await signIn(page, email, password);
  await expect(page.getByRole("navigation", { name: "Main" })).toBeVisible();
  const { items: apps } = await (await page.request.get("/api/v1/apps")).json();
  const appOf = (format) => `/apps/${apps.findLast((app) => app.format === format).name}`;
  return { page, appOf, output: server.output() };
}

test.describe.configure({ timeout: 300_000 });

test(
  "the pages for apps and history pass axe in light and dark, wide and narrow",
  { tag: "@sweep" },
  async ({ own, openBrowser }) => {
    const { page, appOf } = await enterDemo(own, openBrowser, "admin");
    await inspect(page, "apps");
    await visit(page, "/new-app", "new-app");
    await visit(page, `${appOf("native")}/file`, "native-form");
    await visit(page, appOf("litellm"), "overview");
    await inspectDialog(page, "Add a model", "form-dialog");
    await visit(page, `${appOf("litellm")}/file`, "code-editor");
    await retype(page, "model_list", "model_list: # Changed");
    await inspectDialog(page, "Review and save…", "save-dialog");
    await button(page, "Discard").click();
    await visit(page, `${appOf("native")}/audit-log`, "history");
    await inspectDialog(page, /^Roll back to v1/, "rollback-dialog");
    await visit(page, `${appOf("litellm")}/versions/2`, "version");
    await inspectDialog(page, "Undo this change…", "undo-dialog");
    await visit(page, `${appOf("litellm")}/audit-log?tab=blame`, "blame");
    await visit(page, `${appOf("native")}/compare?from=1&to=3`, "compare");
    await visit(page, "/apps/checkout-staging/compare-apps", "compare-apps");
    await visit(page, `${appOf("native")}/manage`, "manage");
    await visit(page, `${appOf("litellm")}/gateways`, "gateways");
    await visit(page, "/audit-log", "all-apps");
    await visit(page, "/admin", "people");
    await visit(page, "/admin/groups", "groups");
    await inspectDialog(page, /^Edit /, "group-dialog");
    await visit(page, "/admin/policies", "policies");
    await inspectDialog(page, "Edit second-person", "policy-dialog");
    await visit(page, "/admin/keys", "keys");
    await inspectDialog(page, "New key", "key-dialog");
    await visit(page, "/admin/notifications", "notifications");
    await visit(page, "/admin/categories", "categories");
    await inspectDialog(page, /^Edit /, "category-dialog");
  },
);

test(
  "the pages for requests and signing in pass axe in light and dark, wide and narrow",
  { tag: "@sweep" },
  async ({ own, openBrowser }) => {
    const { page, output } = await enterDemo(own, openBrowser, "approver");
    await inspect(page, "queue");
    await link(page, /^Add a reasoning model/).click();
    await expect(button(page, "Approve…")).toBeVisible();
    await inspect(page, "request");
    await inspectDialog(page, "Approve…", "approve-dialog");
    await button(page, "Jump to…").click();
    await expect(page.getByRole("option", { name: /product-search/ }).first()).toBeVisible();
    await inspect(page, "palette");
    await visit(page, "/requests?status=all", "all-requests");
    await visit(page, "/audit-log/events", "events");
    await link(page, "Config updated").first().click();
    await expect(page.getByText("Signature matches")).toBeVisible();
    await inspect(page, "event-panel");
    await visit(page, "/audit-log/proof", "proof");
    await visit(page, "/apps/product-search/traffic", "traffic");
    await visit(page, "/apps/product-search/versions/3", "impact");
    await link(page, "See the requests").click();
    await link(page, "gpt-4.1").first().waitFor();
    await inspect(page, "logs");
    await visit(page, "/logs?entry=1199", "log-panel");
    await visit(page, "/account", "account");
    await visit(page, "/admin", "forbidden");
    await visit(page, "/apps/missing", "missing-app");
    await page.context().clearCookies();
    await visit(page, "/sign-in", "sign-in");
    await page.goto("/reference");
    await page.getByText("Edit the live config directly").click();
    await expect(page.locator("details[open]")).toContainText(/approver.*base_version required.*version\.content_hash/);
    await inspect(page, "reference");
    await visit(page, /\/setup\?token=\S+/.exec(output)[0], "setup");
  },
);
