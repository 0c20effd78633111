import { button, changedFields, field, link } from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";

const model = (name, key, rpm) =>
  `  - model_name: ${name}\n    litellm_params:\n      model: openai/${name}\n      api_key: ${key}\n      rpm: ${rpm}\n`;
const config = (...models) => `model_list:\n${models.join("")}`;

test("a promotion asks for a new secret, and leaves the target its own", async ({ admin, approver, browserOf }) => {
  await admin.addApp(config(model("gpt-4o", "sample-staging-1", 10)), "litellm", "staging");
  await admin.addApp(config(model("gpt-4o", "sample-production-1", 100)));
  const content = config(model("gpt-4o", "sample-staging-2", 20), model("o3", "sample-staging-3", 5));
  await admin.put("/apps/staging/config", { base_version: 1, content, message: "Add a planner" });
  const page = await browserOf(admin);
  const dialog = page.getByRole("dialog");

  await page.goto("/apps/staging/manage");
  await field(page, "Promotes to").selectOption("chat");
  await button(page, "Save details").click();
  await link(page, "Overview").click();
  await expect(page.getByText("v2 has not gone on to chat")).toBeVisible();
  await button(page, "Promote to chat…").click();
  await dialog.getByRole("radio", { name: /Keep chat's/ }).check();
  const secret = field(dialog, "model_list[o3].litellm_params.api_key");
  await expect(secret).toHaveAttribute("type", "password");
  await expect(button(dialog, "Submit for approval")).toBeDisabled();
  await secret.fill("sample-production-3");
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain("sample-production");
  await button(dialog, "Submit for approval").click();

  await expect(page).toHaveURL(/\/requests\//);
  await expect(page.getByRole("list", { name: "Promoted versions" })).toContainText("Add a planner");
  await expect(changedFields(page)).toHaveText([/model_list\[o3\]/]);
  const id = page.url().split("/").at(-1);
  await page.goto("/apps/staging");
  await expect(page.getByText("A promotion to chat is pending")).toBeVisible();
  await approver.post(`/change-requests/${id}/approve`, {});
  expect((await admin.delivered()).replaceAll('"', "")).toBe(
    config(model("gpt-4o", "sample-production-1", 100), model("o3", "sample-production-3", 5)),
  );
});
