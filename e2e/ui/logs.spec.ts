import { readFileSync } from "node:fs";
import { replacing } from "@/e2e/support/api";
import { button, confirm, downloaded, field, link, toast } from "@/e2e/support/console";
import { expect, logOf, test } from "@/e2e/support/logs";

test("an approver sees that a version made traffic worse, reads a failed request, and rolls back", async ({
  admin,
  approver,
  logs,
  browserOf,
}) => {
  await admin.edit(replacing("timeout: 30", "timeout: 1\ngeneral_settings:\n  master_key: os.environ/MASTER_KEY"));
  const payload = { request_text: { messages: [{ role: "user", content: "<b>Hello</b>" }] }, response_text: "Hi" };
  const traffic = (version, from, to, failing) =>
    Array.from({ length: to - from }, (_, index) =>
      logOf(`${version}-${from + index}`, {
        request: { model: "small", status_code: index < failing ? 504 : 200 },
        config_version: version,
        payload,
        latency_ms: { total: 100 + index },
      }),
    );
  await logs.send([...traffic(1, 0, 100, 1), ...traffic(2, 0, 20, 20)]);
  const trends = async () => (await admin.get("/apps/chat/versions/2/impact")).metrics.map(({ trend }) => trend);
  expect(await trends()).toEqual(["too_few", "too_few", "too_few", "too_few"]);
  await logs.send(traffic(2, 20, 100, 10));
  expect(await trends()).toEqual(["higher", "same", "same", "too_few"]);

  const page = await browserOf(approver);
  await page.goto("/apps");
  await expect(page.getByText("v2 raised errors from 1% to 30%")).toBeVisible();
  await page.goto("/apps/chat/traffic");
  await expect(page.getByRole("img", { name: "Errors over time, at most 31" })).toBeVisible();
  await link(page, "v2").first().click();
  await expect(page.getByText("1% → 30%")).toBeVisible();
  await link(page, "See the requests").click();
  await button(page, "Add a condition").click();
  const condition = page.getByRole("group", { name: "Condition 2" });
  await field(condition, "Field").fill("status_code");
  await field(condition, "Operator").selectOption("gte");
  await field(condition, "Value").fill("many");
  await expect(condition).toContainText("needs a number");
  await expect(button(page, "Export…")).toBeDisabled();
  await field(condition, "Value").fill("500");
  await expect(page).toHaveURL(/500/);
  await page.reload();
  await expect(page.getByRole("list", { name: "Request logs" }).getByRole("listitem")).toHaveCount(30);
  await button(page, "Export…").click();
  await expect(page.getByRole("dialog")).toContainText("The 30 requests");
  expect(readFileSync(await downloaded(page, () => confirm(page, "Download")), "utf8")).toMatch(
    /^\uFEFFTime \(.+\),App,Version,Model,.*\n(?:\d{4}-\d\d-\d\d \d\d:\d\d:\d\d,chat,2,small,Failed,504,.*\n){30}$/,
  );

  await link(page, "small").first().click();
  await expect(page.getByRole("list", { name: "Conversation" }).getByRole("listitem")).toHaveText([
    "User<b>Hello</b>",
    "AssistantHi",
  ]);
  await link(page, "v2 of chat").click();
  await button(page, "Roll back to v1…").click();
  await expect(page.getByRole("dialog").getByText("router_settings.timeout")).toBeVisible();
  // This rollback would also take the master key away.
  await field(page, "Reason (optional)").fill("Too many timeouts");
  await page.keyboard.press("Enter");
  await expect(page.getByText("Accept the risks first.").first()).toBeVisible();
  await button(page, "Close").click();
  await button(page, "Roll back to v1…").click();
  await expect(field(page, "Reason (optional)")).toHaveValue("Too many timeouts");
  await field(page, "I accept this risk").check();
  await confirm(page, "Roll back to v1");
  await expect(toast(page, "Rolled back to v1, as v3")).toBeVisible();
});
