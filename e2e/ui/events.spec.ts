import { readFileSync } from "node:fs";
import { replacing } from "@/e2e/support/api";
import { button, confirm, downloaded, field, link } from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM } from "@/e2e/support/samples";

test("an auditor searches, brushes, follows an event to its request, and exports for Excel", async ({
  admin,
  member,
  auditor,
  browserOf,
}) => {
  await admin.addApp(LITELLM);
  const { id } = await member.propose(replacing("timeout: 30", "timeout: 31"), "@SUM(A1) 提高超时");
  await admin.post(`/change-requests/${id}/approve`, {});
  const page = await browserOf(auditor);
  await link(page, "Events").click();
  const rows = page.getByRole("list", { name: "Events" }).getByRole("listitem");
  await field(page, "Search").fill("提高");
  await expect(rows).toHaveText([
    /Change request approved/,
    /Config updated/,
    /Approval given/,
    /Change request submitted/,
  ]);

  const { x, y, width } = await page.getByRole("img", { name: /^4 events over time/ }).boundingBox();
  await page.mouse.move(x + 1, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + width - 1, y + 10);
  await page.mouse.up();
  await expect(page).toHaveURL(/search=.*start_date=.*end_date=/);
  await page.reload();
  await expect(rows).toHaveCount(4);

  await button(page, "Export…").click();
  const csv = readFileSync(await downloaded(page, () => confirm(page, "Download")), "utf8");
  expect(csv).toMatch(/^\uFEFFsequence,id,.*\r\n(?:.*\r\n){4}$/);
  expect(csv).toContain(",'@SUM(A1) 提高超时,");

  await link(page, "Config updated").click();
  await expect(page.getByText("Signature matches")).toBeVisible();
  await expect(link(page, "Open v2 of chat")).toHaveAttribute("href", "/apps/chat/versions/2");
  await link(page, "Open the request").click();
  await expect(page).toHaveURL(`/requests/${id}`);
});
