import { PASSWORD } from "@/e2e/support/api";
import { button, dropFile, field, toast } from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

test("a new app is named after its file until a name is typed", async ({ admin, browserOf }) => {
  const page = await browserOf(admin);
  await page.goto("/new-app");
  await dropFile(page, "first.yaml", LITELLM);
  await expect(field(page, "App name")).toHaveValue("first");
  await field(page, "App name").fill("typed");
  await dropFile(page, "second.yaml", LITELLM);
  await expect(page.getByText("second.yaml")).toBeVisible();
  await expect(field(page, "App name")).toHaveValue("typed");
});

test("saving one card keeps what was typed into the others", async ({ admin, browserOf }) => {
  await admin.addApp(LITELLM);
  const page = await browserOf(admin);
  await page.goto("/apps/chat/manage");
  await field(page, "Always seal").fill("general_settings.sample");
  await field(page, "Approvals needed").fill("2");
  await button(page, "Save details").click();
  await expect(toast(page, "Saved")).toBeVisible();
  await button(page, "Hide this message").click();
  await button(page, "Save paths").click();
  await expect(toast(page, "Secret paths saved")).toBeVisible();
  expect(await admin.get("/apps/chat")).toMatchObject({ required_approvals: 2, expires_at: null });
  expect(await admin.get("/apps/chat/secret-paths")).toMatchObject({ always: ["general_settings.sample"], never: [] });
});

test("a new password has to be typed twice, and the form is emptied afterwards", async ({ member, browserOf }) => {
  const page = await browserOf(member);
  await page.goto("/account");
  await field(page, "Current password").fill(PASSWORD);
  await field(page, "New password").fill("sample-password-2");
  await expect(page.getByText("The two differ.")).toBeHidden();
  await field(page, "Once more").fill("sample-password-3");
  await button(page, "Change password").click();
  await expect(page.getByText("The two differ.")).toBeVisible();
  await field(page, "Once more").fill("sample-password-2");
  await button(page, "Change password").click();
  await expect(toast(page, "Password changed")).toBeVisible();
  await expect(field(page, "Current password")).toHaveValue("");
});
