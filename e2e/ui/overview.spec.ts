import { button, confirm, field, link } from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

test("a member adds a model and limits it in forms, which keep what was typed", async ({
  admin,
  member,
  browserOf,
}) => {
  await admin.addApp(LITELLM);
  const page = await browserOf(member);
  await page.goto("/apps/chat?view=code");
  await expect(link(page, "File")).toHaveAttribute("aria-current", "page");
  await button(page, "Request a change").click();
  await button(page.getByRole("dialog"), "Add a model").click();
  await field(page, "Model name").fill("a: b # c");
  await button(page, "Review the change").click();
  await expect(field(page, "Model at the provider")).toHaveAccessibleDescription("Fill this in.");
  await page.reload();
  await expect(field(page, "Model name")).toHaveValue("a: b # c");
  await confirm(page, "Review the change", { "Model at the provider": "gpt-4o-mini" });
  await expect(button(page.getByRole("dialog"), "Submit for approval")).toBeVisible();
  await page.keyboard.press("Escape");

  const size = page.viewportSize();
  await page.setViewportSize({ width: 390, height: 500 });
  await page.getByRole("heading", { name: "Guardrails" }).scrollIntoViewIfNeeded();
  await expect(button(page, "Request a change")).toBeInViewport();
  await page.setViewportSize(size);

  await button(page, "Actions for a: b # c").click();
  await page.getByRole("menuitem", { name: "Change a limit or budget" }).click();
  await confirm(page, "Review the change", { "Requests per minute": "1200" });
  await confirm(page, "Submit for approval", { Title: "Add a small model" });
  await page.waitForURL("/requests/*");
  await expect(page.getByRole("main")).toContainText("rpm: 1200");
});
