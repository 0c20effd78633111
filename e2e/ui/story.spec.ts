import { readFileSync } from "node:fs";
import {
  button,
  changedFields,
  confirm,
  downloaded,
  dropFile,
  field,
  link,
  retype,
  toast,
} from "@/e2e/support/console";
import { expect, test } from "@/e2e/support/fixtures";
import { LITELLM, OPENAI_KEY } from "@/e2e/support/samples";

async function submit(page, title, line, text) {
  await page.goto("/apps");
  await link(page, "chat").click();
  await link(page, "File").click();
  await retype(page, line, text);
  await button(page, "Submit for approval…").click();
  await expect(changedFields(page.getByRole("dialog"))).toHaveCount(1);
  await page.getByLabel("Keep it up to date").uncheck();
  await confirm(page, "Submit for approval", { Title: title });
  await expect(page.getByRole("heading", { name: title })).toBeVisible();
}

test("three people take a LiteLLM file through import, review, delivery and rollback", async ({
  admin,
  approver,
  member,
  browserOf,
}) => {
  const asAdmin = await browserOf(admin);
  await test.step("the admin drops in a file, sees what will be sealed, and admits the member", async () => {
    await dropFile(asAdmin, "chat.yaml", LITELLM);
    await expect(field(asAdmin, "Format")).toContainText("LiteLLM (detected)");
    await expect(asAdmin.getByText("model_list[chat].litellm_params.api_key")).toBeVisible();
    await button(asAdmin, "Create app").click();
    await expect(asAdmin.getByText("v1 is live")).toBeVisible();
    await link(asAdmin, "File").click();
    await expect(asAdmin.getByText("os.environ/ANTHROPIC_API_KEY")).toBeVisible();
    await expect(asAdmin.locator("body")).not.toContainText(OPENAI_KEY);

    await link(asAdmin, "Manage").click();
    const rule = asAdmin.getByRole("group", { name: "Who can also request changes" });
    await field(rule, "These people").fill(member.email);
    await asAdmin.keyboard.press("Enter");
    await button(asAdmin, "Save access").click();
    await expect(toast(asAdmin, "Access saved")).toBeVisible();
  });

  const asMember = await browserOf(member);
  await submit(asMember, "Wait longer", "timeout: 30", "timeout: 60");
  await submit(asMember, "Retry more", "num_retries: 2", "num_retries: 5");

  const asApprover = await browserOf(approver);
  await test.step("the approver lands on the queue, approves the oldest, and finds the other overtaken", async () => {
    await expect(asApprover.getByRole("navigation", { name: "Main" })).toContainText("Requests2");
    await asApprover.getByRole("list", { name: "Change requests" }).getByRole("link").first().click();
    await expect(changedFields(asApprover)).toHaveText([/router_settings\.timeout.*30.*60/]);
    await button(asApprover, "Approve…").click();
    await expect(asApprover.getByRole("list", { name: "Overtaken requests" })).toHaveText(
      /#2 Retry more.*will have to be resubmitted/,
    );
    await confirm(asApprover, "Approve and apply", { "Comment (optional)": "Matches the provider's limit" });
    await expect(asApprover.getByText("Approved, and applied as v2")).toBeVisible();
    expect(await admin.delivered()).toBe(LITELLM.replace("timeout: 30", "timeout: 60"));

    await link(asApprover, "Next request").click();
    await expect(asApprover.getByText("Outdated: it is based on v1, and v2 is live")).toBeVisible();
    await button(asApprover, "Approve…").click();
    await confirm(asApprover, "Mark as stale");
    await expect(asApprover.getByText("Stale: nothing was applied")).toBeVisible();
  });

  await test.step("a third request is rejected, and the member reads why", async () => {
    await submit(asMember, "Keep every parameter", "drop_params", "drop_params: False");
    await asApprover.goto(asMember.url());
    await button(asApprover, "Reject…").click();
    await expect(button(asApprover, "Reject request")).toBeDisabled();
    await confirm(asApprover, "Reject request", { Reason: "Older models would fail" });
    await expect(asApprover.getByText("Rejected, with this reason")).toBeVisible();
    await asMember.reload();
    await expect(asMember.getByText("Older models would fail").first()).toBeVisible();
  });

  await test.step("the admin compares the versions and rolls back", async () => {
    await asAdmin.goto("/apps/chat/audit-log");
    await field(asAdmin, "Select v1").check();
    await field(asAdmin, "Select v2").check();
    await expect(asAdmin).toHaveURL(/ticked=1\W\w*2/);
    await button(asAdmin, "Compare v1 → v2").click();
    await expect(changedFields(asAdmin)).toHaveText([/router_settings\.timeout/]);
    await expect(asAdmin.locator("del").last()).toHaveText("30");
    await expect(asAdmin.locator("ins").last()).toHaveText("60");

    await asAdmin.goBack();
    await button(asAdmin, "Roll back to v1…").click();
    await expect(asAdmin.getByRole("dialog")).toContainText(`v1 was made by ${admin.email}`);
    await confirm(asAdmin, "Roll back to v1");
    await expect(asAdmin.getByText("v3 is live")).toBeVisible();
    expect(await admin.delivered()).toBe(LITELLM);
  });

  await asAdmin.goto("/audit-log");
  const activity = asAdmin.getByRole("list", { name: "Activity" }).getByRole("listitem");
  await expect(activity).toHaveCount(9);
  await field(asAdmin, "Status").selectOption("stale");
  await expect(activity).toHaveText([/Retry more/]);
  await expect(asAdmin).toHaveURL(/status=stale/);

  await button(asAdmin, "Clear filters").click();
  await field(asAdmin, "Stream").selectOption("config");
  await field(asAdmin, "Field").fill("timeout");
  await expect(activity).toHaveText([/60 → 30/, /requested by .*, approved by .*30 → 60/, /v1 .*timeout\s*added\s*30/]);
  await button(asAdmin, "Change report…").click();
  const report = readFileSync(await downloaded(asAdmin, () => confirm(asAdmin, "Download")), "utf8");
  expect(report).toMatch(
    /^\uFEFFtime \(.+\),.*\n.*,3,rollback,.*,60,30,.*\n.*,2,.*,30,60,.*\n.*,1,create,.*,,30,.*\n$/,
  );
});
