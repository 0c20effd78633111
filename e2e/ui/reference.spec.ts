import { field } from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";

test("a developer searches the reference, and reads a route's errors", async ({ member, browserOf }) => {
  const page = await browserOf(member);
  await page.goto("/reference");
  await field(page, "Search the routes").fill("self_approval APPROVE stale");
  await expect(page.locator("summary")).toHaveText([/POST.*\/change-requests\/\{id\}\/approve/]);
  await page.locator("summary").click();
  await expect(page.getByText("409 already_approved")).toBeVisible();
  await field(page, "Search the routes").fill("sample-nonsense");
  await expect(page.getByRole("status")).toHaveText("No route has all of these words.");
});
